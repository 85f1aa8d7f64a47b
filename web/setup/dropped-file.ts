/** By its first bytes, whatever its name. */
export async function kindOf(file: File): Promise<'zip' | 'gzip' | 'other'> {
  const head = await file
    .slice(0, 2)
    .arrayBuffer()
    .catch(() => {
      throw new Error('This cannot be read. If it is a folder, zip it first.');
    });
  const [first, second] = new Uint8Array(head);
  if (first === 0x50 && second === 0x4b) return 'zip';
  return first === 0x1f && second === 0x8b ? 'gzip' : 'other';
}

/** The server's message under the file's name, without its advice for the command line. */
export function fileError({ name }: File, { message }: Error): Error {
  const plain = message
    .replace(/^(?:file|package)(?::(\d+))?: /, (_, line?: string) => (line ? `Line ${line}: ` : ''))
    .replace(/ (?:Are the arguments swapped|For an export you can|Give each package with).*/, '');
  return new Error(`${name}: ${plain}`);
}
