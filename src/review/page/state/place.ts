// What a tab remembers over a reload. The key holds the token, since another run may number things otherwise.
import type { Bookmark } from './editor.js';

export interface Place {
  readonly document?: number;
  /** By a document's number and digest. */
  readonly bookmarks: Readonly<Record<string, Bookmark>>;
  readonly tab: 'documents' | 'slips';
  readonly query: string;
  readonly showsPicture: boolean;
  readonly showsRecords: boolean;
  readonly showsReasons: boolean;
  readonly zoom: number;
}

export function storedPlace(): Place | undefined {
  try {
    return (JSON.parse(sessionStorage.getItem(location.pathname) ?? 'null') as Place | null) ?? undefined;
  } catch {
    // A browser may forbid storage.
    return undefined;
  }
}

export function storePlace(place: Place): void {
  // Where the storage is too small for all documents, the open one's bookmark may still fit.
  const ofOpen = Object.entries(place.bookmarks).filter(([key]) => parseInt(key) === place.document);
  for (const bookmarks of [place.bookmarks, Object.fromEntries(ofOpen)]) {
    try {
      sessionStorage.clear();
      return sessionStorage.setItem(location.pathname, JSON.stringify({ ...place, bookmarks }));
    } catch {
      continue;
    }
  }
}
