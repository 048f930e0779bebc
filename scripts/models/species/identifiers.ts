// Made-up ZooBank identifiers, which the articles' XML keeps apart from their text.
import { Dice } from '../dice.js';
import type { Section } from './sections.js';

export function identifierFrom(dice: Dice): string {
  const hex = (length: number): string =>
    Array.from({ length }, () => dice.below(16).toString(16).toUpperCase()).join('');
  return `${dice.oneOf(['urn:lsid:zoobank.org:act:', 'http://zoobank.org/'])}${[8, 4, 4, 4, 12].map(hex).join('-')}`;
}

/** An identifier away from its name must not pass for another name. */
export function registrationOf(name: Section, dice: Dice): Section {
  const [binomial] = /^\S+(?: \S+)?/.exec(name.texts[0])!;
  const lead = dice.oneOf(['', `${binomial}: `, `The name ${binomial} is registered in ZooBank as `]);
  const heading = dice.oneOf([
    'ZooBank registration',
    'Nomenclatural act',
    'Nomenclatural statement',
    'LSID',
  ]);
  return { label: 'Remarks', heading, texts: [`${lead}${identifierFrom(dice)}.`] };
}
