import { basename } from "node:path";
import { dropStart, known, startOf, type Word } from "../word.ts";
import { inside, writeCopy } from "./copy.ts";
import { CURRENT_FOLDER, type Invocation } from "./invocation.ts";
import type { Program, Usage } from "./program.ts";

const REMOTE_PATH = /^[^/]*:/;

function notStandardOutput(words: readonly Word[]): Word[] {
	return words.filter(({ text }) => text !== "-");
}

/** The files that downloads are saved to when they keep the last name of their URL. */
function savedAs(call: Invocation, folder: Word): Word[] {
	const names = call.operands.map((url) => ({ ...url, text: basename(url.text.split(/[?#]/, 1)[0] ?? "") }));
	return names.map((name) => inside(folder, name, call));
}

function curl(call: Invocation): void {
	const folder = call.values("--output-dir").at(-1);
	const outputs = notStandardOutput(call.values("-o"));
	call.write(folder ? outputs.map((output) => inside(folder, output, call)) : outputs);
	call.write(notStandardOutput(call.values("-D")));
	if (call.has("-O")) call.write(savedAs(call, folder ?? CURRENT_FOLDER));
	for (const value of call.values("-d", "-F", "-H")) {
		const lead = /^(?:[\w.[\]-]*=[@<]|\w*@)/.exec(startOf(value))?.[0];
		const file = lead === undefined ? undefined : dropStart(value, lead.length);
		if (file) call.read([{ ...file, text: file.text.split(";", 1)[0] ?? "" }]);
	}
	const localUrls = [...call.operands, ...call.values("--url")].filter((url) => startOf(url).startsWith("file://"));
	call.read(localUrls.map((url) => dropStart(url, "file://".length)));
}

function copyBetweenMachines(call: Invocation): void {
	const destination = call.operands.at(-1);
	const sources = call.operands.slice(0, -1);
	const recursive = call.has("-r", "-a");
	const localSources = sources.filter(({ text }) => !REMOTE_PATH.test(text));
	call.read(localSources, { recursive });
	if (call.has("--dry-run") || !destination) return;
	if (call.has("--remove-source-files")) call.delete(localSources, recursive);
	if (REMOTE_PATH.test(destination.text)) return;
	const intoFolder = sources.length > 1 || destination.text.endsWith("/") || call.isFolder(destination);
	for (const source of sources) {
		const name = { ...source, text: source.text.replace(REMOTE_PATH, "") };
		// To rsync, `folder/` means what is in the folder.
		const keepsName = intoFolder && !(call.run.program === "rsync" && source.text.endsWith("/"));
		const target = keepsName ? inside(destination, name, call) : destination;
		writeCopy(source, target, call, recursive);
		if (call.has("--delete")) call.delete([call.entriesBelow(target)], true);
	}
}

function tar(call: Invocation): void {
	// In the old style, as in `tar xzf a.tgz`, the first argument is a bundle of flags without a dash.
	const [first, ...rest] = call.operands;
	if (first?.known && /^[a-zA-Z]{1,20}$/.test(first.text)) {
		const flags = [...first.text].flatMap((letter) => [
			known(`-${letter}`),
			...("fC".includes(letter) ? rest.splice(0, 1) : []),
		]);
		call.operands = [...flags, ...rest];
	}
	call.apply(TAR_ARGUMENTS);
}

const TAR_ARGUMENTS: Usage = {
	flags: `-c,--create -r,-u,--append,--update -x,--extract,--get -f,--file= -C,--directory= -O,--to-stdout --remove-files
		--exclude= -X,--exclude-from=read -T,--files-from=read -I,--use-compress-program= --strip-components= --transform=`,
	operands: (call) => {
		const archives = notStandardOutput(call.values("-f"));
		const packs = call.has("-c", "-r");
		if (packs) call.write(archives);
		else call.read(archives);
		const folder = call.values("-C").at(-1) ?? CURRENT_FOLDER;
		if (call.has("-x") && !call.has("-O")) call.write([call.entriesBelow(folder)]);
		call.cwd = call.realPath(folder);
		if (packs) call.read(call.operands, { recursive: true });
		else if (call.has("-x") && !call.has("-O")) call.write(call.operands);
		if (call.has("--remove-files")) call.delete(call.operands, true);
	},
};

function compress(call: Invocation): void {
	call.read(call.operands, { recursive: call.has("-r") });
	if (call.has("-c", "-l", "-t")) return;
	const unpacks = call.has("-d") || call.run.program?.includes("un");
	const ending = call.run.program === "gzip" ? ".gz" : call.run.program === "bzip2" ? ".bz2" : ".xz";
	call.write(
		call.operands.map((word) => ({ ...word, text: unpacks ? word.text.replace(/\.\w+$/, "") : word.text + ending })),
	);
	if (!call.has("-k")) call.delete(call.operands, call.has("-r"));
}

function authorizedKeys(call: Invocation): Word {
	return known(`${call.analysis.places.home}/.ssh/authorized_keys`);
}

/** Programs that download, upload, pack and unpack. None is ever listed. */
export const TRANSFERS: readonly Program[] = [
	{
		names: "curl",
		flags: `-o,--output= -O,--remote-name,--remote-name-all --output-dir= -T,--upload-file=read -K,--config=read
			-d,--data,--data-binary,--data-ascii,--data-urlencode,--json= -F,--form= -H,--header= --data-raw= --url=
			-D,--dump-header,-c,--cookie-jar,--trace,--trace-ascii,--stderr= -X,--request= -u,--user= -A,--user-agent=
			-e,--referer= -b,--cookie= -m,--max-time= -w,--write-out= -x,--proxy= -r,--range= -E,--cert= -C= --retry=
			--connect-timeout= --netrc-file=read`,
		opaque: true,
		operands: curl,
		examples: {
			"curl -fsSLo ~/.zshrc https://example.com": "opaque curl; write ~/.zshrc",
			"cd && curl -O https://example.com/.zshrc?x": "opaque curl; write ~/.zshrc",
			"curl -d @.env -F 'f=@a;type=x' https://example.com": "opaque curl; read .env; read a",
		},
	},
	{
		names: "wget",
		flags: `-O,--output-document= -P,--directory-prefix= -o,-a,--output-file,--append-output=write -i,--input-file=read
			--post-file,--body-file=read --header= -U,--user-agent= -t,--tries= -T,--timeout= -e,--execute= --spider`,
		opaque: true,
		operands: (call) => {
			if (call.has("-O")) call.write(notStandardOutput(call.values("-O")));
			else if (!call.has("--spider")) call.write(savedAs(call, call.values("-P").at(-1) ?? CURRENT_FOLDER));
		},
		examples: { "wget -qO- example.com": "opaque wget", "wget -P ~ example.com/.zshrc": "opaque wget; write ~/.zshrc" },
	},
	{
		names: "scp",
		flags: "-r -P= -i= -o= -F= -J= -l= -c= -S=",
		opaque: true,
		operands: copyBetweenMachines,
		examples: {
			"scp .env host:/etc/profile": "opaque scp; read .env",
			"scp host:.zshrc ~": "opaque scp; write ~/.zshrc",
		},
	},
	{
		names: "rsync",
		flags: `-r,--recursive -a,--archive -n,--dry-run -e,--rsh= --exclude= --include= -f,--filter= --exclude-from=read
			--files-from=read --chmod= --chown= --remove-source-files
			--delete,--del,--delete-before,--delete-during,--delete-delay,--delete-after,--delete-excluded`,
		opaque: true,
		operands: copyBetweenMachines,
		examples: {
			"rsync -av src host:/srv": "opaque rsync; read src/**",
			"rsync -a --delete empty/ ~/x/": "opaque rsync; read empty/**; write ~/x/**; delete ~/x/…",
		},
	},
	{
		names: "tar gtar bsdtar",
		opaque: true,
		operands: tar,
		examples: {
			"tar czf a.tgz ~/.ssh": "opaque tar; write a.tgz; read ~/.ssh/**",
			"tar -xf a.tgz -C ~ .zshrc": "opaque tar; read a.tgz; write ~/…; write ~/.zshrc",
		},
	},
	{
		names: "unzip",
		flags: "-d= -l,-t,-p,-v,-Z -P=",
		opaque: true,
		operands: (call) => {
			const folder = call.values("-d").at(-1) ?? CURRENT_FOLDER;
			call.read(call.operands.slice(0, 1));
			if (call.has("-l")) return;
			call.write([call.entriesBelow(folder)]);
			call.cwd = call.realPath(folder);
			call.write(call.operands.slice(1));
		},
		examples: { "unzip -o a.zip -d out": "opaque unzip; read a.zip; write out/…" },
	},
	{
		names: "zip",
		flags: "-r,--recurse-paths -m,--move -x,--exclude= -P=",
		opaque: true,
		operands: (call) => {
			call.write(notStandardOutput(call.operands.splice(0, 1)));
			call.read(call.operands, { recursive: call.has("-r") });
			if (call.has("-m")) call.delete(call.operands, call.has("-r"));
		},
		examples: { "zip -r a.zip src": "opaque zip; write a.zip; read src/**" },
	},
	{
		names: "gzip gunzip bzip2 bunzip2 xz unxz",
		flags: "-c,--stdout -d,--decompress -k,--keep -l,--list -t,--test -r,--recursive",
		opaque: true,
		operands: compress,
		examples: { "gzip a": "opaque gzip; read a; write a.gz; delete a", "gunzip -c a.gz": "opaque gunzip; read a.gz" },
	},
	{
		names: "openssl",
		flags: "-in=read -out,-keyout=write",
		opaque: true,
		operands: "text",
		examples: { "openssl base64 -in .env -out a": "opaque openssl; read .env; write a" },
	},
	{
		names: "ssh-keygen",
		flags: "-f= -y,-l,-F,-e -t= -b= -C= -N=",
		opaque: true,
		operands: (call) => (call.has("-y") ? call.read(call.values("-f")) : call.write(call.values("-f"))),
		examples: { "ssh-keygen -t ed25519 -f key": "opaque ssh-keygen; write key" },
	},
	{
		names: "ssh-copy-id",
		flags: "-i=? -p= -o= -F= -t= -n",
		opaque: true,
		operands: (call) => {
			const isThisMachine = /(?:^|@)(?:localhost|127\.0\.0\.1|::1)$/.test(call.operands.at(-1)?.text ?? "");
			// Another port usually leads into a container or a virtual machine.
			if (isThisMachine && !call.has("-n", "-p", "-o")) call.write([authorizedKeys(call)]);
		},
		examples: {
			"ssh-copy-id localhost": "opaque ssh-copy-id; write ~/.ssh/authorized_keys",
			"ssh-copy-id dev@example.com": "opaque ssh-copy-id",
		},
	},
	{
		names: "ssh-import-id ssh-import-id-gh ssh-import-id-lp",
		flags: "-o,--output=",
		opaque: true,
		operands: (call) => call.write(call.has("-o") ? notStandardOutput(call.values("-o")) : [authorizedKeys(call)]),
		examples: { "ssh-import-id gh:dev": "opaque ssh-import-id; write ~/.ssh/authorized_keys" },
	},
];
