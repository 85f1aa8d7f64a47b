import { visibleLine } from '../show/visible.ts';

/** Quick work shows nothing at all. */
const QUIET_MS = 300;
const REDRAW_MS = 80;

/** One line on standard error that says what is going on, in a terminal only. */
export class Progress {
  readonly #isTerminal = process.stderr.isTTY && process.env.TERM !== 'dumb';
  #nextDraw = performance.now() + QUIET_MS;
  #isShown = false;

  /** A new step is shown at once, since it may run long without another word. */
  step(text: string): void {
    if (this.#isShown || performance.now() >= this.#nextDraw) this.#draw(text);
  }

  /** For a wait on the network, during which nothing else would draw. */
  announce(text: string): void {
    this.#draw(text);
  }

  tick(text: string): void {
    if (performance.now() >= this.#nextDraw) this.#draw(text);
  }

  count(text: string, done: number, total: number): void {
    if (performance.now() < this.#nextDraw) return;
    this.#draw(`${text} ${done}/${total} (${Math.floor((100 * done) / total)}%)`);
  }

  clear(): void {
    if (this.#isShown) process.stderr.write('\r\x1b[K');
    this.#isShown = false;
  }

  #draw(text: string): void {
    if (!this.#isTerminal) return;
    const width = (process.stderr.columns || 80) - 1;
    process.stderr.write(`\r\x1b[K${visibleLine(text).slice(0, width)}`);
    this.#isShown = true;
    this.#nextDraw = performance.now() + REDRAW_MS;
  }
}
