// The headings of a taxonomic treatment, in English, Latin, Spanish, Portuguese, French, Italian, German and Dutch.
import type { Hint } from '../../../src/index.js';

const pattern = String.raw;

function headings(name: string, label: string | undefined, phrases: string): Hint {
  return { name, label, heading: true, words: phrases.split(/,\s+/) };
}

const [CAPITAL, SMALL, LETTER] = ['[A-ZÀ-Þ]', '[a-zß-ÿ]', '[A-Za-zÀ-ÿ]'];
const BINOMIAL = pattern`${CAPITAL}(?:${LETTER}{2,}|\.)(?: \(${LETTER}+\))? (?:${SMALL}{3,}|${CAPITAL}{4,})`;
const IS_NEW = pattern`(?:(?:sp|spec|gen|comb|subsp|var|stat|nom|SP|GEN)\. ?(?:n|nov|N|NOV)\b|n\. ?(?:sp|gen)\b|new (?:species|genus))`;
const AUTHORS = pattern`\(?${CAPITAL}[^\d:;]{1,60}`;
/** A name that has a number or fills its line, since one in a sentence is no heading. */
const NAME = [
  pattern`\d{1,3}[a-z]?\. ${BINOMIAL} [(A-Z]`,
  pattern`(?!The |An? )(?:${BINOMIAL}|(?:Genus )?${CAPITAL}${LETTER}{2,}),? (?:${AUTHORS})?${IS_NEW}\.?(?:\s*$|[ .,—–]+\(?(?:Fig|FIG|Pl|Type|TYPE))`,
  pattern`(?!\S+ and )(?:${BINOMIAL}|Genus ${LETTER}+) ${AUTHORS} [12]\d{3}\)?\s*$`,
].join('|');
const CAPTION_NUMBER = pattern`\.? ?(?:\d+[a-zA-Z]?(?: ?[-–,&] ?\d+)*|[IVX]+)(?: ?[.:—–|]+ ?| )\(?${CAPITAL}`;

/** Of two headings in one place, the first counts. */
export const SPECIES_HINTS: readonly Hint[] = [
  {
    name: 'description or illustration elsewhere',
    label: 'Remarks',
    heading: true,
    pattern: pattern`^\s*(?:Descriptions?(?: (?:and|&) illustrations?)?|Illustrations?|Icon(?:es|ography)?\.?)(?:[:.,]| ?[–—]) ?(?:[Ss]ee |Fig|${CAPITAL}${SMALL}[^.:;]{0,40}(?:al\. )?\(?(?:1[89]|20)\d\d[a-z]?[:,)])`,
  },
  headings(
    'description',
    'Description',
    `description *, redescription *, re-description *, * diagnosis and description, * diagnostic description, emended description,
    amended description, revised description, expanded description, original description, supplementary description, general description,
    morphological description, species description, generic description, male description, female description, adult description,
    worker description, holotype description, descriptio, descripción *, descripcion *, redescripción *, descrição *, redescrição *,
    descrizione *, beschreibung *, beschrijving`,
  ),
  headings(
    'variation',
    'Description',
    `variation, variations, variability, intraspecific variation, morphological variation, variation in *, sexual dimorphism, variación,
    variação, variabilidad, variabilité, variabilità, variabilität`,
  ),
  headings(
    'diagnosis',
    'Diagnosis',
    `diagnosis *, differential diagnosis, emended diagnosis, amended diagnosis, revised diagnosis, generic diagnosis, species diagnosis,
    specific diagnosis, latin diagnosis, morphological diagnosis, recognition, diagnostic characters, diagnostic characteristics,
    diagnostic features, distinguishing characters, distinguishing features, diagnose, diagnose différentielle, differentialdiagnose,
    diagnosi, diagnóstico, caracteres diagnósticos, caractères diagnostiques`,
  ),
  headings(
    'types',
    'Specimens',
    `type, types, holotype, holotype male, holotype female, paratype, paratypes, lectotype, neotype, syntypes, allotype, paralectotypes,
    holotype and *, type locality *, type-locality, type material *, type-material, type materials, type series, type specimen *,
    type specimens *, type data, type collection, typus, holotypus, paratypi, lectotypus, locus typicus, tipo, holotipo, holótipo, olotipo,
    paratipo, paratipos, parátipo, parátipos, paratipi, material tipo, serie tipo, localidad típica, localidad tipo, localidade-tipo,
    localidade tipo, località tipica, localité type, localité-type, matériel type, paratypen, typenmaterial, typuslokalität`,
  ),
  headings(
    'material',
    'Specimens',
    `material, materials, * material examined *, * materials examined, * specimen examined, * specimens examined *, * material studied *,
    * specimen studied, * specimens studied, * specimens seen, * collection examined, * collections examined, examined material,
    examined specimens, studied material, additional material, other material, new material, non-type material, referred material,
    referred specimens, referred specimen, additional specimens, other specimens, selected specimens, representative specimens,
    specimina visa, exsiccatae, * material examinado, * material estudiado, material adicional, * especímenes examinados,
    * ejemplares examinados, * espécimes examinados, * matériel examiné, * matériel étudié, * spécimens examinés, * materiale esaminato,
    untersuchtes material, weiteres material, materiaal`,
  ),
  headings(
    'distribution',
    'Distribution',
    `distribution *, * and distribution, * & distribution, geographic distribution *,
    geographical distribution *, known distribution, general distribution, range, geographic range, hab, habitat *, habitats, microhabitat,
    ecology *, ecological notes, biology, biology and *, biological notes, bionomics *, natural history, natural history notes,
    life history, host, hosts, host plant, host plants, notes on distribution *, notes on biology *, notes on ecology *,
    notes on habitat *, notes on natural history, distributio, distribución *, distribucion *, hábitat *, microhábitat, ecología *,
    biología, historia natural, distribuição *, ecologia *, biologia, história natural, répartition *,
    écologie *, biologie, distribuzione *, verbreitung *, vorkommen, lebensraum, ökologie, verspreiding`,
  ),
  headings(
    'etymology',
    'Etymology',
    `etymology *, etym, eponymy, derivation of name, derivation of the name, derivation of specific epithet, name derivation,
    derivatio nominis, etymologia, etimología, etimologia, étymologie, etymologie, namensgebung`,
  ),
  headings(
    'remarks',
    'Remarks',
    `remarks, remark, remarks and *, comments, comment, commentary, notes, note, observations, taxonomic remarks, taxonomic comments,
    taxonomic notes, taxonomic note, taxonomic history, nomenclatural notes, nomenclatural comments, nomenclatural remarks,
    nomenclatural statement, additional notes, general remarks, comparison, comparisons, comparison with *, comparisons with *,
    comparative notes, comparative remarks, affinities, taxonomic affinities, relationships, similar species, conservation,
    * conservation status *, * conservation assessment *, phenology, flowering period, uses, vernacular name, vernacular names,
    common name, common names, local names, nota, notas, observaciones, comentarios, comparación, conservación, estado de conservación,
    fenología, usos, observações, comentários, conservação, fenologia, remarque, remarques, commentaires, comparaison, phénologie,
    osservazioni, bemerkung, bemerkungen, anmerkung, anmerkungen, opmerkingen`,
  ),
  {
    name: 'type species',
    label: 'Remarks',
    heading: true,
    pattern: pattern`^\s*(?:Type[ -](?:[sS]pecies|[gG]enus)|TYPE[ -]SPECIES|Esp[eéè]ci?e[ -](?:tipo|type)|Specie tipo|Typusart|Typus generis|Species typi(?:fi)?ca)(?! of| for| and)`,
  },
  // Under a name it is a remark, and otherwise a part of the article.
  headings(
    'discussion',
    undefined,
    'discussion, discussion and *, discusión, discussão, discussione, diskussion, discussie',
  ),
  headings(
    'part of the article',
    'Misc',
    `abstract, introduction, material and methods, materials and methods, material & methods, materials & methods, methods, results,
    results and discussion, conclusion, conclusions, acknowledgment, acknowledgments, acknowledgement, acknowledgements, funding,
    appendix *, resumen, introducción, materiales y métodos, resultados, conclusiones, agradecimientos, resumo, introdução,
    material e métodos, agradecimentos, résumé, matériel et méthodes, résultats, remerciements, introduzione, ringraziamenti,
    zusammenfassung, einleitung, material und methoden, ergebnisse, danksagung`,
  ),
  headings(
    'references',
    'Bibliography',
    `references, references cited, literature cited, bibliography, literatura citada, referencias, referências, références,
    bibliografía, bibliografia, bibliographie, literatur, literaturverzeichnis, literatuur`,
  ),
  {
    name: 'key',
    label: 'Key',
    heading: true,
    pattern: pattern`^\s*(?:(?:${CAPITAL}${SMALL}* (?:${SMALL}+ )?k|K)ey (?:to|for) |KEY TO |(?:Clave|Chave) (?:para|de) |Clé des? |Bestimmungsschlüssel)`,
  },
  {
    name: 'fungus in Latin',
    label: 'Description',
    pattern: pattern`\b(?:[Ss]or|[Hh]yph|[Aa]sc|(?:[Aa]sco|[Bb]asidio|[Tt]elio|[Zz]oo)?[Ss]por|[Cc]onidi|[Cc]onidiophor|[Bb]asidi|[Mm]yceli|[Pp]ycnidi|[Tt]eli|[AaPp][a-z]{2,5}theci|[Ss]tromat|[Ss]porangi)(?:is|ibus|orum|arum)\b`,
  },
  // In training it also matches checklists, which are Misc. But to miss a name is to lose a whole record.
  { name: 'name', label: 'Nomenclature', trust: 3, heading: true, pattern: pattern`^\s*(?:${NAME})` },
  {
    name: 'caption of a figure',
    label: 'Figure',
    pattern: pattern`^\s*(?:Fig(?:ure|ura)?s?|FIG(?:URE|URA)?S?|Abb(?:ildung)?|Plate|PLATE|Map|MAP)${CAPTION_NUMBER}`,
  },
  {
    name: 'caption of a table',
    label: 'Table',
    pattern: pattern`^\s*(?:Tab(?:le|la|ela|ell[ae]|leau)|TAB(?:LE|LA|ELA)|Cuadro)${CAPTION_NUMBER}`,
  },
];
