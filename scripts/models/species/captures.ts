// The patterns with which `species` takes a name apart. They follow the codes of nomenclature, and no one journal.
import type { Capture } from '../../../src/index.js';

const pattern = String.raw;

const END = pattern`(?![\p{L}-])`;
const RANK = '(?:(?:sub)?(?:species|genus|family)|variety|form|combination|name|status)';
const SHORT_RANK = '(?:(?:sub|notho|s)?sp|spec|(?:sub)?gen|var|f|forma|fam|comb|nom|stat|hybr?|sect|trib)';
const NEW = '(?:n|nov(?:a|um|us)?|rev)';
/** For the flag `i`. */
const STATUS = pattern`(?:${SHORT_RANK}\.?(?:,? (?:et|&) ${SHORT_RANK}\.?)? ?${NEW}${END}\.?|${NEW}\.? ?${SHORT_RANK}${END}\.?|new ${RANK}(?: and ${RANK})?${END}|${RANK} ${NEW}${END})`;
/** How a status starts, without that flag. */
const STATUS_START = pattern`(?:(?:(?:sub|s)?sp|SP|spec|(?:sub)?gen|GEN|var|f|fam|comb|nom|stat|hybr?)\.? ?(?:et|nov|NOV|[nN]\b)|(?:n|N|nov)\.? ?(?:sp|gen|SP|GEN)|new |New (?:[a-z]|Sp|Gen|Comb)|NEW )`;

const PARTICLE = pattern`(?:d[ao]s?|de[lnrs]?|della|di|du|l[ae]|v[ao]n|te[nr]|zur)`;
/** Words that may stand where a genus or an author would, and those that may stand where an epithet would. */
const NO_NAME = pattern`(?!(?:Types?|TYPES?|Typus|Holotyp\p{L}+|Basionym|Fig(?:s|ur\p{L}+)?|Pl(?:ates?)?|Table|Map|Species|Especie|Espèce|(?:Sub)?[Gg]enus|(?:SUB)?GENUS|Género|Genre|(?:Sub)?[Ff]amily|(?:SUB)?FAMILY|Section|New|NEW|The|This|Key|KEY|Taxonomy|Systematics|Description|Diagnosis|Material|Notes?|Remarks|Synonyms?|Misapplied|Subsection|(?:Subt|T)ribe|S(?:ect|sp)|Var|SP|GEN)${END})`;
const NO_EPITHET = pattern`(?!(?:${PARTICLE}|types?|(?:sub)?(?:species|genus|gen|sp)|new|and|und|the|group|complex|sensu|auct|non|emend|nov|spec|ssp|var|forma|comb|nom|stat|statement)${END})`;

/** A genus has a Latin form, which "Taxonomic" and "Excluded" lack. */
const GENUS = pattern`(?:× ?)?${NO_NAME}\p{Lu}(?:\p{Ll}[\p{Ll}-]+|\p{Lu}{2,})${END}(?<![a-z]{3}(?:ic|ical|tural|ed|ing|ogy))`;
/** Older names give a person's epithet a capital, and some journals set all in capitals. */
const EPITHET = pattern`(?:${NO_EPITHET}\p{Ll}[\p{Ll}-]{2,}|\p{Lu}\p{Ll}+(?:ii|iae|ian(?:a|us|um))|(?<=\p{Lu}\)? )(?!NEW |GEN\b)\p{Lu}{3,}(?!\p{L}*,? \d{4}))${END}`;
const BELOW_SPECIES = pattern`(?:(?: (?:subsp|ssp|var|f|forma)\.?)? ${NO_EPITHET}\p{Ll}[\p{Ll}-]{2,}(?=[,.\n]| [(\p{Lu}]| ${STATUS_START}|$))`;
/** A font may give the sign of a hybrid as any other character. */
const SPECIES = pattern`(?:${GENUS}|\p{Lu}\.)(?: \(\p{Lu}\p{L}*\.?\))? (?:×|[^\p{L}\s] |x |(?:cf|aff)\. )?${EPITHET}${BELOW_SPECIES}{0,2}`;

const YEAR = pattern`(?:1[7-9]|20)\d\d(?!\d)`;
const AND = '(?:and|AND|et|und|y)';
const SPELLED = '[A-Z][a-z]+';
/** Only Fries and Persoon sanction names, so any other word before a colon is a label, as in "Habitat: soil". */
const SANCTIONER = '(?:Fr|Pers)';
const LABEL = pattern`${SPELLED}\.?: (?!${SANCTIONER}|\d)`;
/** What starts the next part of a heading, and so is no author. */
const NEXT_PART = pattern`(?:${STATUS_START}|${LABEL}|(?:\k<scientificName>|COMB|Syn(?:onyms?)?|Basionym|(?:T|Holot)yp(?:es?|us)|TYPES?|Fig(?:s|ur[a-z]+)?|FIGS?|Pl(?:ates?)?|Tab(?:les?)?|Maps?|Myco[Bb]ank|The)(?![a-zß-ɏ]))`;

/** No abbreviation ends like these, so a full stop after them ends the sentence. */
const WHOLE_NAME = '[a-z]{2}[aeiouy]|[a-z]{4}(?:er|[st]on|mann?|sen|us|ez)';
const FULL_STOP = pattern`\.(?:(?<!(?:${WHOLE_NAME})\.)|(?=[,)]| &| e[tx] ))`;
/** An initial, or one part of a surname. */
const WORD = pattern`(?:${PARTICLE} ?|[vd]\. ?|d[’']){0,4}(?!${NEXT_PART})\p{Lu}[\p{L}’'-]*(?:${FULL_STOP})?`;
/** Before an epithet, "f." is a form and not a son. */
const SUFFIX = pattern`(?: ?f(?:il)?\.(?! (?!apud|sensu)[a-z]{4,}(?![a-z.]))| bis\b|,? Jr\b\.?| et al\b\.?)`;

/** As in "Zhu L. Yang" and "Müll.Arg.". Three spelled words in a row are more likely a journal or a common name. */
const SAME_PERSON = pattern`(?<=\.)[-–]?|–|(?<=[A-Z]\.)\s+|(?<![\d)]|${SPELLED}(?<!\k<scientificName>|Van)\.? ${SPELLED}\.?) +`;
/** After a comma comes a journal, unless the list goes on to a last author or a status. */
const COMMA = pattern`(?<!\d),\s*(?=[^\d():;=—]{2,400}?(?:&|\s${AND}\s|\s${STATUS_START}))`;
const IN_BRACKETS = pattern`(?:,? (?:in|apud) |, ?)(?=[^()]{1,80}\))`;
const NEXT_PERSON = pattern`,?\s*&\s*|,?\s+(?:${AND}|ex\.?)\s+| ?: ?(?=${SANCTIONER})|${COMMA}|${IN_BRACKETS}`;
/** A zoologist's list ends at its bracket, and a synonym may follow at once. */
const AFTER_BRACKET = pattern`(?<=\))(?!(?<=\d\)) (?:New|${SPELLED} [a-z]{4,}(?![a-z.]))) *`;
const BEFORE_WORD = pattern`(?:(?<= )(?:\( ?)?|${AFTER_BRACKET}|${SAME_PERSON}|${NEXT_PERSON})`;
/** With `+`, the engine would compile all of this twice. */
const AUTHORS = pattern`(?:${BEFORE_WORD}${WORD}${SUFFIX}?(?:,?\s{0,2}${YEAR})?\)?)*`;

/** A subgenus, or an epithet with a capital, would pass for a given name. */
const LATIN_WORD = pattern`[A-Z][a-z]{4,}(?:(?:ae|ensis|[ao]rum|oides)\b|[a-z]{2}(?:a|[eiu]s|um) (?!Fig|Typ|Syn)[A-Z])`;
/** A list that ends like this is cut short, or is no list. */
const BAD_END = [
  pattern`\([^)]{0,200}|-`,
  // Initials with no surname, save those of Linnaeus and de Candolle.
  pattern`(?:[ .](?!L\.|DC)[A-Z]{1,2}\.?|[A-Z]\. ?L\.)(?!, [a-z])`,
  // A subgenus, as in "(Cus) subgen. n." and "Cus (Orr) Lee".
  pattern`\)(?= (?:n\. )?subg)|[a-z](?= \( ?[A-Z][^()\d]{1,40}\) [A-Z])`,
  // A book and its date, as in "Fr. Epicr. 1838".
  pattern`[a-z]\. ${SPELLED}\. \d{4}`,
].join('|');

const REMARK = pattern`(?:(?:sub)?${SHORT_RANK}|subg|cf|nov|n|in|apud|emend(?:ed)?|sensu|s\. ?(?:l|s|str|lat)|non|nec|nomen|anam|syn|ined|l\. ?c|p\. ?p|figs?|pl)\b`;
/** After a comma or a break, this would be the rest of the list. */
const LAST_AUTHOR = pattern`(?:[A-Z]\.[ -]?|${SPELLED}, )*[A-Z][^\s\d]*(?:,? ${STATUS_START}| &|,? ${YEAR}| Fig|$)`;
/** A year closes a list. Else it needs the end, a status, a remark, figures or a citation after it. */
const AFTER_AUTHORS = [
  pattern`(?<=\d\)?)(?!,? ?&)`,
  pattern`[ .*]*$`,
  pattern`[,.]*\s*(?:${NEXT_PART}|${REMARK})`,
  pattern`[,.]? ?[([;=≡—*]|\.? [-–]|: ?\d`,
  pattern`(?:[,.]\s*(?=[*\p{Lu}])| *\.?\n+(?![\n&]|e[tx] |\S+, [A-Z]))(?!${LAST_AUTHOR})`,
].join('|');
/** The lookahead takes the longest list for good, as the third group, so that one with no clear end is dropped and not cut. */
const WHOLE_LIST = pattern`(?!${LATIN_WORD})(?=(${AUTHORS}))\3(?<!${BAD_END})`;

const NUMBER = pattern`(?:\(?(?:\d+(?:\.\d+)*[a-z]?|[a-z]|[IVX]+)[.)] ?|\d+ )?`;
/** What may stand above a name: its family, or a short heading. */
const HEADINGS = pattern`(?:(?:[^\n]{0,30}(?:idae|inae|aceae|IDAE|INAE|ACEAE)${END}[^\n]{0,40}|${NUMBER}(?!${NO_NAME})[\p{L} ]{1,30})\n+){0,4}`;
const GENUS_START = pattern`^${HEADINGS}${NUMBER}(?:(?:(?:Sub)?[Gg]enus|(?:SUB)?GENUS|Género|Genre|Gattung|(?:Subt|T)ribe) )?`;
const IS_NEW = pattern`(?=[ ,.]*${STATUS_START})`;
const NEW_GENUS = pattern`(?:(?:sub)?gen\.? ?(?:et|n)|n(?:ov)?\.? ?gen|[Nn]ew [Gg]enus|GEN\. ?N|N(?:EW|OV)?\.? GEN)`;
/** A new genus wins over its type species. Looking for a status first spares most texts the search. */
const BEFORE_NEW_SPECIES = pattern`(?=[^]{0,600}?${STATUS_START})(?:[^](?! ${NEW_GENUS})){0,200}?`;
/** Any heading has a capital, so a lone genus needs its rank, a Latin ending, or an author and a date. */
const LIKE_GENUS = pattern`(?:(?<=(?:[Gg]enus|GENUS|Género|Genre|Gattung|[Tt]ribe) \S+|a|ae|um|us|[^s]is|[^i]on|[cdt]es|ps|x|A|AE|U[MS])|(?= [(\p{Lu}][^:]{0,80}?(?:[a-z]\.|new |Fig|${YEAR})))`;
/** A comma and initials follow the author of a reference. */
const AFTER_GENUS = pattern`(?=(?:,(?! [A-Z]\.))? (?!The |ID\b)(?:${PARTICLE} )*[(\p{Lu}]|\n|$)`;

/** With ligatures, loose accents and the look-alikes that OCR gives, none of which may cut a name short. */
const [CAPITALS, SMALL] = ['A-ZÀ-ÖØ-ÞĀ-ŽΑ-ΩЀ-Я', pattern`a-zß-öø-ɏ\u0300-\u036fά-ώа-џḀ-ỿﬀ-ﬆ`];
const LATIN: Readonly<Record<string, string>> = { Lu: CAPITALS, Ll: SMALL, L: CAPITALS + SMALL };

/** Names are in Latin letters, and classes of all Unicode's take several times as long to compile. */
function inLatin(source: string): string {
  const ranges = (text: string): string => text.replace(/\\p\{(\w+)\}/g, (_, name: string) => LATIN[name]);
  return source.replace(/\[[^\]]*\]|\\p\{\w+\}/g, (found) =>
    found[0] === '[' ? ranges(found) : `[${ranges(found)}]`,
  );
}

/** The empty choice keeps a later pattern from adding the authors of another name. */
function named(before: string, name: string, after?: string): Capture {
  const authors = after ? WHOLE_LIST : `${WHOLE_LIST}(?=${AFTER_AUTHORS})`;
  const both = pattern`(?<scientificName>${name}),? ?(?<authorship>${authors}|)`;
  return { label: 'Nomenclature', pattern: inLatin(before + both + (after ?? '')), expected: true };
}

/** The first that matches counts: a species at the start, a new species after other words, and a genus. */
export const NAME_CAPTURES: readonly Capture[] = [
  named(`^${HEADINGS}${NUMBER}`, SPECIES),
  named(pattern`^${BEFORE_NEW_SPECIES}(?<!\p{L})`, SPECIES, IS_NEW),
  named(GENUS_START, pattern`${GENUS}(?:${IS_NEW}|${LIKE_GENUS}${AFTER_GENUS})`),
  {
    label: 'Nomenclature',
    pattern: inLatin(
      pattern`^${HEADINGS}[^\n]{1,200}?(?<!\p{L})(?<status>${STATUS}(?:(?:,| et| &| and) ${STATUS})?)`,
    ),
    flags: 'i',
  },
];
