import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

export const png = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNkYPhfDwAChwGA60e6kgAAAABJRU5ErkJggg==",
  "base64",
);

/** OpenAI's wire on loopback. `answer` queues a reply; `hold` stops it halfway until that promise settles. */
export async function startLlm() {
  const turns = [];
  const llm = {
    requests: [],
    refusesPictures: false,
    streamMs: 0,
    pictureMs: 0,
    answer: (value, hold) => turns.push({ text: JSON.stringify(value), hold }),
  };

  const server = createServer(async (request, response) => {
    const body = await json(request);
    const reply = (status, value) => response.writeHead(status, { "Content-Type": "application/json" }).end(JSON.stringify(value));
    if (request.url.endsWith("/images/generations")) {
      await sleep(llm.pictureMs);
      if (llm.refusesPictures) return reply(400, { error: { message: "The picture was refused." } });
      return reply(200, { created: 1, data: [{ b64_json: png.toString("base64") }] });
    }

    llm.requests.push(JSON.stringify(body.messages));
    const turn = turns.shift();
    if (!turn) return reply(400, { error: { message: "The model is unwell." } });
    const send = (rest) =>
      response.write(`data: ${JSON.stringify({ id: "1", object: "chat.completion.chunk", created: 1, model: "test", ...rest })}\n\n`);
    const say = (content, finish = null) => send({ choices: [{ index: 0, delta: { role: "assistant", content }, finish_reason: finish }] });
    response.writeHead(200, { "Content-Type": "text/event-stream" });
    const [chunks, start] = [turn.text.match(/[^]{1,8}/g), performance.now()];
    for (const [i, chunk] of chunks.entries()) {
      if (i === chunks.length >> 1) await turn.hold;
      if (llm.streamMs) await sleep(Math.max(0, start + (llm.streamMs * (i + 1)) / chunks.length - performance.now()));
      say(chunk);
    }
    say("", "stop");
    send({ choices: [], usage: { prompt_tokens: 1200, completion_tokens: 340, total_tokens: 1540 } });
    response.end("data: [DONE]\n\n");
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  llm.env = { QUOIN_LLM: "openai/test", OPENAI_API_KEY: "sk-test", OPENAI_BASE_URL: `http://127.0.0.1:${server.address().port}/v1` };
  return llm;
}

export function gate() {
  let open;
  return Object.assign(new Promise((resolve) => (open = resolve)), { open });
}
