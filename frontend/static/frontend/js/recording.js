// The frames of one strategy's first trial. Each holds only what changed since the one before.
export class Recording {
  frames = [];
  #loads;
  #applied = 0;

  constructor(links) {
    this.#loads = new Float64Array(6 * links);
  }

  /** Frames can arrive twice after a reconnection. */
  add(frame) {
    if (frame.index === this.frames.length) this.frames.push(frame);
  }

  /** The state after `count` frames, or after as many as there are. */
  after(count) {
    const wanted = Math.min(count, this.frames.length);
    if (wanted < this.#applied) {
      this.#loads.fill(0);
      this.#applied = 0;
    }
    for (const { directions, loads } of this.frames.slice(this.#applied, wanted)) {
      for (const [at, direction] of directions.entries()) this.#loads.set(loads[at], 3 * direction);
    }
    this.#applied = wanted;
    return { loads: this.#loads, frame: this.frames[wanted - 1] };
  }
}
