/** Programs by what they need. Names are as `programFamily` gives them. A wrong entry costs a review or a failed call. */

function anyOf(...lines: string[]): RegExp {
	return new RegExp(`^(?:${lines.join(" ").replaceAll(" ", "|")})$`);
}

/** They work on a project's packages, and need the network for some of their commands. */
const PACKAGE_TOOL_NAMES = [
	"npm pnpm yarn bun deno cargo go pip uv poetry pipenv pdm hatch rye pixi conda mamba micromamba bundle bundler",
	"composer dotnet mix rebar stack cabal opam swift dart flutter pub mise asdf conan vcpkg nimble shards lein",
];
/** Their operands name the project's own tasks. */
const TASK_RUNNER_NAMES =
	"g?make just task rake gradlew? mvnw? ant sbt mill nx turbo lerna gulp grunt tox nox invoke poe mage moon";

export const PACKAGE_TOOL = anyOf(...PACKAGE_TOOL_NAMES);
export const TASK_RUNNER = anyOf(TASK_RUNNER_NAMES);
export const SHELL = anyOf("(?:ba|da|z|k|mk|a|c|tc|fi)?sh");

export const TEST_RUNNER = anyOf(
	"py\\.?test unittest vitest jest mocha ava tap jasmine karma rspec cucumber phpunit pest ctest bats prove busted",
	"gotestsum ginkgo behave nose tox nox c8 nyc coverage playwright cypress",
);
export const LINTER = anyOf(
	".*lint(?:er|-cli\\d?)? biome ruff flake mypy (?:based)?pyright pyflakes pycodestyle bandit ty rubocop standardrb srb",
	"phpstan psalm phpcs shellcheck staticcheck cppcheck clang-tidy cargo-.* knip typos codespell vale svelte-check dialyzer",
);
export const FORMATTER = anyOf(
	".*fmt .*-?format(?:ter)? prettier black isort yapf autopep dprint goimports gofumpt stylua taplo php-cs-fixer",
);
export const BUILDER = anyOf(
	"tsc tsgo vue-tsc tsup esbuild swc babel rollup webpack vite parcel next nuxt astro ng sass postcss tailwindcss typedoc",
	"cmake ninja meson scons bazel(?:isk)? buck auto(?:re)?conf automake xcodebuild msbuild wasm-pack maturin cython dune",
	"(?:\\w+-){0,3}(?:g?cc|[gc]\\+\\+|clang(?:\\+\\+)?)(?:-\\d+)? ld as ar nasm nvcc gfortran rustc rustdoc javac kotlinc scalac",
	"swiftc ghc ocamlc ocamlopt zig nim crystal gleam elm erlc protoc buf bison flex mkdocs sphinx-build mdbook hugo jekyll",
	"doxygen pandoc (?:pdf|xe|lua)?latex latexmk typst",
);

/** Beside those above: what runs code that it is given, and the plain tools that stand around it in a command. */
export const OTHER_LOCAL = anyOf(
	...PACKAGE_TOOL_NAMES,
	TASK_RUNNER_NAMES,
	"python pypy py ipython node nodejs tsx ts-node jiti vite-node ruby perl php lua luajit r rscript julia java kotlin scala",
	"groovy elixir erl escript clojure bb racket guile sbcl ocaml runghc runhaskell tclsh octave wasmtime npx bunx rails django-admin",
	"xvfb-run valgrind gdb hyperfine nm objdump readelf ldd size strings source \\. trap set shopt unset export declare local readonly",
	"cd pushd popd exit return read mapfile ulimit umask wait let shift exec command type which env cross-env time timeout nice",
	"stdbuf xargs parallel rtk true false test \\[ : echo printf pwd sleep seq date expr bc basename dirname realpath mktemp",
	"ls cat head tail wc sort uniq cut tr tee paste comm join nl tac rev column fold diff cmp [ef]?grep rg find fd sed [gm]?awk",
	"jq yq xmllint xxd od hexdump iconv base file stat du tree md(?:sum|5sum) sha\\d+sum shasum mkdir touch cp chmod rm mv git",
);

export const CLIENT = anyOf(
	// The network
	"curl wget aria2c https? httpie xh grpcurl websocat ssh(?:-.*|pass|fs)? scp sftp rsync rclone l?ftp nc ncat netcat socat",
	"telnet ping dig nslookup host whois nmap traceroute ngrok cloudflared tailscale mail sendmail swaks gh glab hub svn hg jj",
	// Containers, clouds and releases
	"docker(?:-compose)? podman(?:-compose)? nerdctl buildah kubectl oc helm(?:file)? kind minikube skaffold tilt vagrant act",
	"aws gcloud gsutil bq az doctl terraform terragrunt tofu pulumi ansible(?:-.*)? packer vault consul nomad cdk sam sst sls",
	"serverless vercel netlify(?:-cli)? wrangler fly(?:ctl)? heroku firebase(?:-tools)? supabase railway amplify eas stripe surge",
	"gh-pages twine np semantic-release release-it goreleaser fastlane cap kamal fab sentry-cli huggingface-cli ollama",
	"npm-check-updates ncu pip-audit pip-compile snyk degit pre-commit husky lefthook lint-staged",
	// Databases
	"psql pg_\\w+ createdb dropdb mysql\\w* mariadb mongo\\w* redis-cli valkey-cli sqlcmd cqlsh clickhouse.* flyway liquibase",
	"alembic dbmate goose dbt",
	// The machine and its other processes
	"systemctl service journalctl launchctl crontab at dbus-send tmux screen open xdg-open code osascript pbcopy pbpaste",
	"xclip notify-send adb gpg ps pgrep pidof top lsof netstat ss fuser pm supervisorctl",
);
export const INSTALLER = anyOf(
	"apt(?:-get)? dpkg dnf yum apk pacman brew snap nix(?:-.*)? gem cpanm? rustup nvm corepack pipx uvx pnpx create-.*",
);
export const SIGNALLER = anyOf("kill pkill killall kill-port");
export const DETACHER = anyOf("nohup setsid disown daemonize");
/** Nobody could reach it from outside. */
export const SERVER = anyOf(
	"uvicorn gunicorn hypercorn daphne http\\.server http-server live-server serve nodemon streamlit jupyter.* puma",
);

export const GIT_QUERY = anyOf(
	"status diff log show grep blame describe shortlog ls-files ls-tree cat-file rev-parse rev-list merge-base check-ignore",
	"diff-index diff-files diff-tree for-each-ref show-ref name-rev",
);

/** Commands of a package tool that reach a registry, or change what is installed or configured. */
export const PACKAGE_COMMAND = anyOf(
	"i in ins ci add remove rm un uninstall install(?:-.*)? reinstall update up upgrade outdated audit view info search whoami",
	"link unlink dlx create init new get version config set cache prune dedupe rebuild lock use self tool global owner yank tidy",
	"download vendor restore require sync fetch publish unpublish deprecate dist-tag token login adduser ping deps\\..* hex\\..*",
	"ls-remote latest plugins? trust",
);
/** After one of these, the other words are a script's or a test's. */
export const LOCAL_COMMAND = anyOf(
	"run run-script task exec x test t nextest bench build check clippy fmt vet lint doc tree list ls",
);

/** Words in the name of a script, a task or a subcommand. */
export const NAMES_THE_OUTSIDE = anyOf(
	"deploy\\w* (?:un)?publish upload download ship (?:un|re|post)?install provision login migrate seed rollback docker",
	"serve runserver notify",
);
/** The same, unless the name is also that of a build, as `build:release` is. */
export const HINTS_AT_THE_OUTSIDE = anyOf(
	"release push pull fetch sync remote dev start server watch preview prod production staging db backup restore send",
	"setup bootstrap commit",
);
export const NAMES_A_CHECK = anyOf("tests? specs? e2e lint check typecheck verify validate bench");
export const NAMES_A_BUILD = anyOf("build compile bundle assemble generate gen render format fmt");
