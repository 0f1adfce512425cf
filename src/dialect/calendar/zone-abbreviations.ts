/** The abbreviations that PostgreSQL knows by default, by their hours east of Greenwich. */
const FIXED: Record<string, string> = {
  '-10': 'hst taht',
  '-9.5': 'mart',
  '-9': 'akst gamt',
  '-8': 'akdt pst',
  '-7': 'mst pdt',
  '-6': 'cst mdt galt',
  '-5': 'act cot cdt est pet',
  '-4': 'bot edt amt ast',
  '-3.5': 'nft nst',
  '-3': 'bra brt clst gft pmst pyst uyt wgt adt',
  '-2.5': 'ndt',
  '-2': 'brst fnt pmdt uyst wgst',
  '-1': 'egt fnst azot',
  '0': 'egst azost gmt uct ut utc z zulu wet',
  '1': 'wat bst cet met mez wetdst',
  '2': 'sast ist bdst cest cetdst eet mest mesz metdst',
  '3': 'eat idt eest eetdst fet',
  '3.5': 'irt',
  '4': 'msd mut ret sct',
  '4.5': 'aft',
  '5': 'pkt tjt uzt must mvt tft',
  '5.75': 'npt',
  '6': 'almt bdt btt kgst pkst uzst xjt yekst',
  '6.5': 'mmt',
  '7': 'almst ict wast cxt',
  '8': 'bnt bort cct hkt myt pht awst wadt',
  '8.75': 'acwst',
  '9': 'jayt jst kst ulast awsst wdt pwt',
  '9.5': 'acst cast',
  '10': 'ddut kdt aest ligt chut mpt pgt trut yapt',
  '10.5': 'acsst acdt cadt lhst sadt',
  '11': 'aesst aedt pont vut',
  '12': 'nzt fjt gilt mht nzst tvt wakt wft',
  '12.75': 'chast',
  '13': 'fjst nzdt tot',
  '13.75': 'chadt',
};

const OFFSETS = new Map(
  Object.entries(FIXED).flatMap(([hours, names]) =>
    names.split(' ').map((name) => [name, Number(hours) * 3600] as const),
  ),
);

/** Their offsets have changed, and ICU does not say when a zone used which abbreviation. */
const CHANGING = new Set(
  `amst anast anat arst art azst azt ckt clt davt easst east fkst fkt gest get gyt iot irkst irkt kgt kost krast krat
   lhdt lint lkt magst magt mawt msk novst novt nut omsst omst petst pett pyt sgt tkt tmt ulat vet vlast vlat volt
   yakst yakt yekt`.split(/\s+/),
);

/** Seconds east of Greenwich. */
export function abbreviationOffset(lowerCaseName: string): number | undefined {
  return OFFSETS.get(lowerCaseName);
}

export function isChangingAbbreviation(lowerCaseName: string): boolean {
  return CHANGING.has(lowerCaseName);
}
