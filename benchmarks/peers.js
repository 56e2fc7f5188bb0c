// The Python peers, kept waiting so that each can be timed right beside Tailgauge: a shared host's speed drifts.
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";

/** @param {string} folder Where the input files are written. */
export function startPeers(folder) {
  const python = spawn("python", ["benchmarks/peers.py", folder], { stdio: ["pipe", "pipe", "inherit"] });
  const lines = createInterface({ input: python.stdout })[Symbol.asyncIterator]();
  return {
    /**
     * Times a peer. The first call also writes its input, `NAME.csv`.
     * @param {string} name
     * @returns {Promise<{seconds: number, answer: number}>}
     */
    async time(name) {
      python.stdin.write(`${name}\n`);
      const { value, done } = await lines.next();
      if (done) throw new Error("benchmarks/peers.py failed.");
      return JSON.parse(value);
    },
    stop: () => python.stdin.end(),
  };
}
