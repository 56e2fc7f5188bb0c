// The Python peers, kept waiting so that each can be timed right beside Tailgauge: a shared host's speed drifts.
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";

/** @param {string} folder Where the input files are written. */
export async function startPeers(folder) {
  const python = spawn("python", ["benchmarks/peers.py", folder], { stdio: ["pipe", "pipe", "inherit"] });
  const lines = createInterface({ input: python.stdout })[Symbol.asyncIterator]();
  async function reply() {
    const { value, done } = await lines.next();
    if (done) throw new Error("benchmarks/peers.py failed.");
    return JSON.parse(value);
  }
  return {
    blas: String(await reply()),
    /**
     * @param {string} name
     * @param {number} threads Of BLAS, or 0 for all.
     * @returns {Promise<{seconds: number, answer: number}>}
     */
    time(name, threads) {
      python.stdin.write(`${name} ${threads}\n`);
      return reply();
    },
    stop: () => python.stdin.end(),
  };
}
