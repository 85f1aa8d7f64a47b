import { InputError } from '../input-error.ts';

const CAUSES: Readonly<Record<string, readonly [reason: string, remedy: string]>> = {
  ENOENT: ['there is no such file or folder', 'Check the path.'],
  ENOTDIR: ['a part of the path is not a folder', 'Check the path.'],
  EISDIR: ['it is a folder', 'Give the path of a file.'],
  EACCES: ['permission is denied', 'Check the permissions of the file and its folder.'],
  EPERM: ['permission is denied', 'Check the permissions, and that no other program holds it.'],
  EROFS: ['the file system is read-only', 'Choose another folder.'],
  ENOSPC: ['the disk is full', 'Free some space, or choose another disk.'],
  EFBIG: ['it would be larger than a file may be there', 'Choose another disk.'],
  EPIPE: ['the program that was reading it has stopped', 'Write to a file instead.'],
  EDQUOT: ['the disk quota is used up', 'Free some space, or choose another disk.'],
};

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}

/** Words an error of the operating system as bad input. Any other error is returned as it is. */
export function asInputError(error: unknown, action: 'read' | 'write', file: string): unknown {
  if (!(error instanceof Error) || !('syscall' in error)) return error;
  const [reason, remedy] = CAUSES[errorCode(error) ?? ''] ?? [error.message, 'Check the path.'];
  return new InputError(
    { code: `cannot-${action}`, file, reason: `Cannot ${action} it: ${reason}.`, remedy },
    { cause: error },
  );
}

export function reading<T>(file: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw asInputError(error, 'read', file);
  }
}
