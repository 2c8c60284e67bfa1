import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

async function freePort() {
  const probe = createServer();
  await once(probe.listen(0, "127.0.0.1"), "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

/** nginx, which passes on `basePath` to `origin` and answers 404 for every other path. */
export async function startProxy(origin, basePath) {
  const program = ["/usr/sbin/nginx", "/usr/local/bin/nginx", "/opt/homebrew/bin/nginx"].find(existsSync);
  assert.ok(program, 'nginx is missing. Install it with "apt-get install nginx-light" or "brew install nginx".');
  const [folder, port] = [mkdtempSync(join(tmpdir(), "quoin-proxy-")), await freePort()];
  chmodSync(folder, 0o755);
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path ${kind};`);
  writeFileSync(
    join(folder, "nginx.conf"),
    `daemon off; master_process off; pid pid; events {}
    http {
      access_log off; ${temporary.join(" ")}
      server {
        listen 127.0.0.1:${port};
        location / { return 404; }
        location ${basePath}/ { proxy_pass ${origin}; proxy_set_header Host $http_host; proxy_buffering off; }
      }
    }`,
  );

  const nginx = spawn(program, ["-p", folder, "-c", "nginx.conf", "-e", "stderr"], { stdio: "inherit" });
  const url = `http://127.0.0.1:${port}`;
  while (!(await fetch(url).catch(() => undefined))) {
    assert.equal(nginx.exitCode, null);
    await sleep(20);
  }
  const stop = async () => {
    nginx.kill();
    await once(nginx, "close");
    rmSync(folder, { recursive: true });
  };
  return { url, stop };
}
