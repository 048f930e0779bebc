/** An element of XML or HTML. Its name has no prefix, and its texts and attributes have their entities decoded. */
export interface Element {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: readonly (Element | string)[];
}

export function childrenOf({ children }: Element, name?: string): Element[] {
  return children.filter(
    (child): child is Element => typeof child !== 'string' && (name === undefined || child.name === name),
  );
}

/** All the elements inside this one, in the order in which they open. */
export function descendantsOf(element: Element, found: Element[] = []): Element[] {
  for (const child of childrenOf(element)) {
    found.push(child);
    descendantsOf(child, found);
  }
  return found;
}

export function textInside({ children }: Element): string {
  return children.map((child) => (typeof child === 'string' ? child : textInside(child))).join('');
}

/** Text as markup shows it: any stretch of spaces and line breaks is one space. */
export function collapsed(text: string): string {
  return text.replace(/[ \t-\r\x85\u2028\u2029]{2,}|[\t-\r\x85\u2028\u2029]/g, ' ').trim();
}
