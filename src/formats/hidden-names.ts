const HIDDEN = /^\.|^_[^=]*$|^~\$|^(thumbs\.db|desktop\.ini)$/i;
const LEFT_OVER = /(\.(tmp|part|partial|filepart|crdownload|crc|_copying_)|_\$folder\$|~)$/i;

/** Hidden files and folders, markers such as `_SUCCESS`, and what editors and unfinished uploads leave about. */
export function isHiddenName(name: string): boolean {
  return HIDDEN.test(name) || (LEFT_OVER.test(name) && !name.includes('='));
}
