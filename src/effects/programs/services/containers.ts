import type { Invocation } from "../invocation.ts";
import type { Program, Usage } from "../program.ts";

const LISTED_KINDS = /^(?:container|image|volume|network)$/;
const LIST: Usage = {
	flags: `-a,--all -q,--quiet -f,--filter= --format= -n,--last= -l,--latest -s,--size --no-trunc --digests --tree --services
		--status=`,
	operands: "text",
};

const COMPOSE: Usage = {
	flags: "-f,--file=list -p,--project-name= --profile=",
	flagsFirst: true,
	operands: (call) => {
		// A file can be fetched from a registry or a git host.
		if (call.values("-f").some(({ text, known }) => !known || text.includes(":"))) call.doubt();
		listIf(/^(?:ps|images|ls)$/.test(call.shift()?.text ?? ""), call);
	},
};

function listIf(isListing: boolean, call: Invocation): void {
	if (isListing) call.apply(LIST);
	else call.doubt();
	call.traitIfListed("asks-service");
}

function engine(call: Invocation): void {
	const command = call.shift()?.text ?? "";
	if (command === "compose") call.apply(COMPOSE);
	else if (LISTED_KINDS.test(command)) listIf(/^(?:ls|list|ps)$/.test(call.shift()?.text ?? ""), call);
	else listIf(/^(?:ps|images|version)$/.test(command), call);
}

/** Only listings are proved: `logs`, `inspect` and `compose config` show a container's secrets. */
export const CONTAINER_PROGRAMS: readonly Program[] = [
	{
		names: "docker podman",
		operands: engine,
		examples: {
			"docker ps -a --format '{{.Names}}'": "asks-service",
			"docker image ls": "asks-service",
			"docker compose -f dev.yml ps": "asks-service; list dev.yml",
			"docker -H tcp://other ps": "opaque docker",
			"docker inspect db": "opaque docker",
			"docker image rm a": "opaque docker",
		},
	},
	{
		...COMPOSE,
		names: "docker-compose",
		examples: { "docker-compose ps": "asks-service", "docker-compose down": "opaque docker-compose" },
	},
];
