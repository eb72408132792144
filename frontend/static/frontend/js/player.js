// Plays recorded frames at a pace that a person can follow, however fast they were made.
const WHOLE_TRIAL_MS = 9000;

export class Player {
  position = 0;
  #available = 0;
  #isComplete = false;
  isPlaying = false;

  constructor({ button, scrubber, frames, onMove }) {
    Object.assign(this, { button, scrubber, onMove });
    scrubber.max = frames;
    button.addEventListener("click", () => {
      if (!this.isPlaying && this.#isAtEnd) this.moveTo(0);
      this.setPlaying(!this.isPlaying);
    });
    scrubber.addEventListener("input", () => {
      this.setPlaying(false);
      this.moveTo(Math.min(Number(scrubber.value), this.#available));
    });
    setInterval(() => this.#tick(), Math.min(WHOLE_TRIAL_MS / frames, 500));
  }

  get #isAtEnd() {
    return this.#isComplete && this.position >= this.#available;
  }

  /** `isComplete` says that no more frames will come. */
  setAvailable(frames, isComplete) {
    this.#available = frames;
    this.#isComplete = isComplete;
    if (isComplete) this.scrubber.max = frames;
    // The first frame shows as soon as it is here.
    if (this.position === 0) this.#tick();
    this.setPlaying(this.isPlaying);
  }

  setPlaying(isPlaying) {
    this.isPlaying = isPlaying && !this.#isAtEnd;
    this.button.textContent = this.isPlaying ? "Pause" : this.#isAtEnd ? "Replay" : "Play";
  }

  moveTo(position) {
    this.position = position;
    this.scrubber.value = position;
    this.onMove(position);
    this.setPlaying(this.isPlaying);
  }

  #tick() {
    if (this.isPlaying && this.position < this.#available) this.moveTo(this.position + 1);
  }
}
