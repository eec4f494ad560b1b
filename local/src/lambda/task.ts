import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { decodeFileContent } from '../program/archive.ts';
import type { Spec } from '../program/deployment.ts';

/** A function's archive, unpacked as in Lambda's `/var/task`. */
export class TaskDirectory implements Disposable {
  readonly root: string;
  readonly #sourceMapPaths: Record<string, string>;
  readonly #sourceMapCache = new Map<string, SourceMap | undefined>();

  constructor({ code, sourceMaps = {} }: Spec<'lambda/function'>, parentDirectory: string) {
    mkdirSync(parentDirectory, { recursive: true });
    this.root = join(realpathSync(mkdtempSync(join(parentDirectory, 'function-'))), 'task');
    this.#sourceMapPaths = sourceMaps;
    // The empty ../package.json stops Node from inheriting the module type of an enclosing project.
    for (const [name, content] of Object.entries({ '../package.json': '{}', ...code })) {
      mkdirSync(dirname(join(this.root, name)), { recursive: true });
      writeFileSync(join(this.root, name), decodeFileContent(content));
    }
  }

  /** Rewrites the stack frames in `text`, including those inside JSON strings, to their source locations. */
  applySourceMaps(text: string): string {
    if (!text.includes('  at ')) return text;
    const framePattern = /(?<= {4}at )(?:[^\n\\()]* \()?(?:async )?((?:file:\/)?\/[^\n\\"]+?):(\d+):(\d+)\)?/g;
    return text.replace(framePattern, (match, file: string, line: string, column: string) => {
      const root = [this.root, pathToFileURL(this.root).href].find((candidate) => file.startsWith(`${candidate}/`));
      if (!root) return match;
      const name = file.slice(root.length + 1);
      return (
        this.#findSourceLocation(name, Number(line), Number(column)) ?? match.replace(file, () => `/var/task/${name}`)
      );
    });
  }

  [Symbol.dispose](): void {
    rmSync(dirname(this.root), { recursive: true, force: true });
  }

  #findSourceLocation(name: string, line: number, column: number): string | undefined {
    const path = this.#sourceMapPaths[name] ?? join(this.root, `${name}.map`);
    const map = this.#sourceMapCache.getOrInsertComputed(name, () => readSourceMap(path));
    const origin = map?.findOrigin(line, column);
    if (!map || !origin || !('fileName' in origin)) return undefined;
    const { href } = new URL((map.payload.sourceRoot ?? '') + origin.fileName, pathToFileURL(path));
    const source = href.startsWith('file:') ? fileURLToPath(href).replace(this.root, '/var/task') : href;
    return `${source}:${origin.lineNumber}:${origin.columnNumber}`;
  }
}

function readSourceMap(path: string): SourceMap | undefined {
  try {
    return new SourceMap(JSON.parse(readFileSync(path, 'utf8')));
  } catch {
    return undefined;
  }
}
