import { CLEAR_LINE } from './terminal.js'

const WIDTH = 30

/** A progress bar on a terminal's last line. Where there is no terminal, it draws nothing. */
export class Progress {
  readonly #total: number
  readonly #terminal: NodeJS.WriteStream | undefined
  #done = 0

  constructor(total: number, output: NodeJS.WriteStream) {
    this.#total = total
    this.#terminal = output.isTTY && total > 1 ? output : undefined
    this.#draw()
  }

  /** Counts one step. What `report` prints goes above the bar. */
  step(report: () => void): void {
    this.#terminal?.write(CLEAR_LINE)
    report()
    if (++this.#done < this.#total) this.#draw()
  }

  #draw(): void {
    const filled = Math.round((WIDTH * this.#done) / this.#total)
    this.#terminal?.write(`${'█'.repeat(filled)}${'░'.repeat(WIDTH - filled)} ${this.#done}/${this.#total}`)
  }
}
