import { platform } from "./platform.js";
import type { FetchResponse } from "./transport.js";

export interface ServerEvent {
  id: string | undefined;
  name: string;
  data: unknown;
}

/** The whole events of a stream. `onBytes` hears of comments too, which show that the connection lives. */
export async function* readEvents(response: FetchResponse, onBytes?: () => void): AsyncGenerator<ServerEvent> {
  const reader = (response.body as { getReader(): { read(): Promise<{ done: boolean; value?: Uint8Array }> } }).getReader();
  const decoder = new platform.TextDecoder();
  let pending = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    onBytes?.();
    const blocks = (pending + decoder.decode(chunk.value, { stream: true })).split("\n\n");
    pending = blocks.pop() ?? "";
    for (const lines of blocks.map((block) => block.split("\n"))) {
      const field = (name: string) =>
        lines
          .find((line) => line.startsWith(`${name}:`))
          ?.slice(name.length + 1)
          .trim();
      const data = field("data");
      if (data) yield { id: field("id"), name: field("event") ?? "message", data: JSON.parse(data) };
    }
  }
}
