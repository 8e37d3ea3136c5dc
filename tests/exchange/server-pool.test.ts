import { once } from "node:events";
import { connect } from "node:net";
import { expect, test } from "vitest";
import { hasEnded } from "../../packages/base/src/platform/machine.ts";
import { WorkerPool } from "../../packages/exchange/src/server/worker-pool.ts";
import { Sandbox } from "../support/sandbox.ts";
import { OPEN_TO_PUSHES, runBeside, startServer } from "./servers.ts";

const eventually = (look) => expect.poll(look, { timeout: 60_000 });

test("answers pages during a push, replaces a dead worker, and finishes the push before it shuts down", async () => {
  const sandbox = new Sandbox();
  const hook = `p=$$; until ps -o comm= $p | grep -qv "sh$"; do p=$(ps -o ppid= $p); done; echo $p > ../worker; while [ -e ../worker -a ! -e ../go ]; do sleep 0.05; done`;
  sandbox.run(`hg init served; hg init local; cd local; echo 1 > a; hg commit -qAm one
    printf '[hooks]\\npretxnchangegroup = %s\\n' '${hook}' > ../served/.hg/hgrc`);
  const url = startServer(sandbox, "amalgam", `-R served ${OPEN_TO_PUSHES} -A access.log`);
  const numberIn = (files) => Number(sandbox.attempt(`cat ${files}`).output);
  const changesets = async () => (await (await fetch(`${url}json-log`)).json()).changesets.length;

  const doomed = runBeside(sandbox, `hg -R local push -q ${url}`);
  await eventually(() => numberIn("worker")).toBeGreaterThan(0);
  expect(await changesets()).toBe(0);
  process.kill(numberIn("worker"), "SIGKILL");
  expect(await doomed).toContain("HTTP Error 500");
  sandbox.run("rm worker; hg -R served recover --config ui.timeout.warn=-1");

  const pushing = runBeside(sandbox, `hg -R local push -q ${url}`);
  await eventually(() => numberIn("worker")).toBeGreaterThan(0);
  const server = numberIn("server-*.pid");
  process.kill(server);
  await eventually(() => changesets().catch(() => "refused")).toBe("refused");
  sandbox.run("touch go");
  await pushing;
  await eventually(() => [server, numberIn("worker")].every(hasEnded)).toBe(true);
  expect(sandbox.run("hg -R served log -T '{desc}\\n'; grep -o 'unbundle HTTP/1.1. ...' access.log")).toBe(
    'one\nunbundle HTTP/1.1" 500\nunbundle HTTP/1.1" 200\n',
  );
});

test("drops a client that trickles its headers or its body, but not one that waits for the server", async () => {
  const sandbox = new Sandbox("[web]\ntimeout = 1\n[hooks]\nprelistkeys = sleep 2\n");
  sandbox.run("hg init");
  const url = startServer(sandbox, "amalgam", OPEN_TO_PUSHES);
  const trickle = async (start) => {
    const socket = connect(Number(new URL(url).port), "127.0.0.1").on("error", () => {});
    socket.resume().write(start);
    const timer = setInterval(() => socket.write("x"), 100);
    await once(socket, "close").catch(() => {});
    clearInterval(timer);
    return "dropped";
  };
  const outcomes = await Promise.all([
    trickle("GET / HTTP/1.1\r\nName: "),
    trickle("POST /?cmd=unbundle HTTP/1.1\r\nContent-Length: 999999\r\n\r\n"),
    fetch(`${url}?cmd=listkeys&namespace=phases`).then((answer) => answer.text()),
  ]);
  expect(outcomes).toEqual(["dropped", "dropped", "publishing\tTrue"]);
});

test("keeps transfers away from pages, and bounds the workers and the queue", () => {
  let started = 0;
  const pool = new WorkerPool(
    () => ({ ready: Promise.resolve(`${started++}`), ended: new Promise(() => {}), stop() {} }),
    2,
  );
  const given = { page: [], transfer: [] };
  const ask = (errand) => pool.request(errand, (assignment) => given[errand].push(assignment));
  ask("page");
  given.page[0].release();
  for (let count = 0; count < 17; count++) ask("transfer");
  ask("page");
  expect([started, given.transfer.length]).toEqual([3, 16]);
  expect(given.page[1].ready).toBe(given.page[0].ready);
  given.transfer[0].release();
  expect(given.transfer).toHaveLength(17);
  expect(() => Array.from({ length: 1000 }, () => ask("page"))).toThrow("Service Unavailable");
  expect(started).toBe(4);
  void pool.close();
});
