import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingHttpHeaders } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { NEW_HOST } from "../../scripts/support/hosts.ts";
import type { Message } from "../../scripts/support/model-streams.ts";
import { STREAM_OF } from "../../scripts/support/model-streams.ts";
import type { ScriptedPi } from "../../scripts/support/scripted-pi.ts";

/** Codex reads an account out of its key. */
export const CODEX_KEY = `a.${btoa(JSON.stringify({ "https://api.openai.com/auth": { chatgpt_account_id: "none" } }))}.c`;

export const NO: Message = { text: "NO", calls: [], usage: { input: 1_500, cached: 0, output: 1 } };

const candidates = [{ content: { parts: [{ text: "NO" }] }, finishReason: "STOP" }];
export const GEMINI_NO = `data: ${JSON.stringify({ candidates })}\n\n`;

/** Adds a provider with one model to the `models.json` of pi. */
export function addModel(
	pi: ScriptedPi,
	name: string,
	provider: object,
	model: { id: string; [key: string]: unknown },
) {
	pi.workspace.write({
		"~/.pi/agent/models.json": {
			providers: { ...pi.server.providers, [name]: { apiKey: "scripted", ...provider, models: [model] } },
		},
	});
}

export function streamOf(api: keyof typeof STREAM_OF, message: Message): string[] {
	const { content, end } = STREAM_OF[api](message);
	return [...content, ...end];
}

interface Response {
	status?: number;
	headers?: Record<string, string>;
	body: string;
}

/**
 * A loopback provider for what the model server does not speak. Only reviews are recorded and given to `answer`; a
 * reading in the background is turned down. Over a WebSocket it answers `NO`, as Codex would.
 */
export async function serveProvider(answer: (body, count: number) => Response) {
	const reviews: { body: object; headers: IncomingHttpHeaders; time: number }[] = [];
	const sockets = [];
	const server = createServer(async (request, response) => {
		const bytes = await buffer(request);
		const sent = String(request.headers["content-encoding"] === "zstd" ? unzstd(bytes) : bytes);
		if (!sent.includes("# Action")) return void response.writeHead(400).end();
		reviews.push({ body: JSON.parse(sent), headers: request.headers, time: Date.now() });
		const { status = 200, headers, body } = answer(reviews.at(-1)?.body, reviews.length);
		const type = status === 200 ? "text/event-stream" : "application/json";
		response.writeHead(status, { "content-type": type, ...headers }).end(body);
	});
	server.on("upgrade", ({ headers }, socket) => {
		sockets.push(socket);
		const accept = createHash("sha1").update(`${headers["sec-websocket-key"]}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`);
		const lines = ["HTTP/1.1 101 OK", "Upgrade: websocket", "Connection: Upgrade"];
		socket.write([...lines, `Sec-WebSocket-Accept: ${accept.digest("base64")}`, "", ""].join("\r\n"));
		socket.on("error", () => undefined);
		socket.on("data", (frame) => {
			if (frame[0] === CLOSE_FRAME) socket.end(Buffer.from([CLOSE_FRAME, 0]));
			if (frame[0] !== TEXT_FRAME) return;
			for (const event of streamOf("openai-responses", NO)) socket.write(textFrame(event.split("data: ")[1]));
		});
	});
	await once(server.listen(0, "127.0.0.1"), "listening");
	onTestFinished(() => {
		for (const socket of sockets) socket.destroy();
		server.closeAllConnections();
		server.close();
	});
	return { baseUrl: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, reviews, sockets };
}

/** pi 1.x compresses what it sends to Codex, in a format that Node 20 can't read. */
function unzstd(input: Buffer): Buffer {
	return execFileSync(NEW_HOST.node, ["-p", "String(zlib.zstdDecompressSync(fs.readFileSync(0)))"], { input });
}

const TEXT_FRAME = 0x81;
const CLOSE_FRAME = 0x88;

function textFrame(json: string): Buffer {
	const length = json.length < 126 ? [json.length] : [126, json.length >> 8, json.length & 0xff];
	return Buffer.concat([Buffer.from([TEXT_FRAME, ...length]), Buffer.from(json)]);
}
