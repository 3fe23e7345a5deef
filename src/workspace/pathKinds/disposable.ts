/** Caches, build output and the templates of `mktemp`: a tool can make them again. */
const DISPOSABLE_NAMES = [
	"\\.?_?caches?|[^/]*[._-]cache|\\.?te?mp|[^/]*XXXX|node_modules|__pycache__|\\.venv|venv|\\.tox|deriveddata",
	"dist|build|target|out|obj|coverage|\\.next|\\.nuxt|\\.turbo|\\.svelte-kit|\\.output|\\.ds_store|\\*\\.py[co]",
	"\\.npm|\\.pnpm-store|pnpm/store|\\.m2/repository|\\.cargo/(?:registry|git)|go/pkg|\\.nuget/packages",
	"_build|(?:cmake-)?build-(?:debug|release)|[^/]*\\.egg-info|htmlcov|\\.nyc_output|\\.dart_tool|\\.nox|\\.vite",
	"\\.s?ccache|\\.node-gyp|\\.gradle/(?:daemon|wrapper)|\\.rustup/downloads|(?:\\.|mini|ana)conda3?/pkgs",
	"var/lib/apt/lists|var/folders/[^/]+/[^/]+/[TC]|dev/shm|run/user/\\d+/[^/]+",
];
const DISPOSABLE = new RegExp(`(?:^|/)(?:${DISPOSABLE_NAMES.join("|")})(?:/|$)`, "i");

export function isDisposable(relativePath: string): boolean {
	return DISPOSABLE.test(relativePath);
}
