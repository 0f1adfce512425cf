import { open, stat } from 'node:fs/promises';

export function readStart(path: string, size: number): Promise<Buffer> {
  return readAt(path, 0, size);
}

export async function readEnd(path: string, size: number): Promise<Buffer> {
  return readAt(path, Math.max(0, (await stat(path)).size - size), size);
}

async function readAt(path: string, position: number, size: number): Promise<Buffer> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(size), 0, size, position);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}
