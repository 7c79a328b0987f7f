// What the server sends. Lengths are in the geometry file's unit.

type Point = [number, number];
type Path = (string | number)[];
type Value = number | string | Value[];
type Edit = { op: "shift" | "set" | "add" | "delete"; path: Path; by?: number; value?: unknown };

/** A part by its name, or a corner by its index if `table` is "outline". */
type Chosen = { table: string; id: string | number };

interface Numbers {
  name: string;
  shape?: string;
  thickness?: number;
  center?: Point;
  diameter?: number;
  axes?: Point;
  angle?: number;
  length?: number;
  width?: number;
  vertices?: Point[];
  points?: Point[];
  from?: Point;
  to?: Point;
}

interface Values<T> {
  written: Record<string, Value>;
  numbers: T & Record<string, Value | undefined>;
}

/** The keys that have a box in the inspector, in order, with their labels. */
type Labelled = { labels: Record<string, string>; choices: Record<string, string[]> };

type Labels = Record<string, string>;
type Part = Chosen & Values<Numbers> & Labelled & { sides: Labels; tolerances: Labels };

/** The supports, the tolerances or the title block. */
type OtherTable = { written: Record<string, Value>; labels: Labels };

interface Shapes {
  web: Point[];
  parts: (Chosen & { name: string; trace: Point[] })[];
  sides: { name: string; stiffeners: string[]; trace: Point[] }[];
  bays: { name: string; trace: Point[]; gaps: Point[][]; label: Point }[];
  forces: { name: string; at: Point; angle: number }[];
}

interface State {
  revision: number;
  serial: number;
  path: string;
  exists: boolean;
  offered: boolean;
  draft_failure: string;
  bay: string | null;
  name: string;
  file: string;
  example: string | null;
  examples: string[];
  dirty: boolean;
  undo: boolean;
  redo: boolean;
  unit: "mm" | "in";
  drawing: string | null;
  shapes: Shapes;
  values: {
    web: Values<{ outline?: Point[]; thickness: number }> & Labelled;
    parameters: Values<object>;
    parts: Part[];
    support: OtherTable;
    tolerance: OtherTable;
    title: OtherTable;
  };
  materials: string[];
  material: string;
  methods: string[];
  method: string | null;
  loads: string | null;
  loads_key: number | null;
  service: {
    labels: Labels;
    values: Record<string, number | null>;
    limit: string | null;
    uploads: string[];
  } | null;
  cases: string[];
  case: string | null;
  pins: string[];
}

interface Heat {
  edges: { points: Point[]; levels: (number | null)[] }[];
  spot: Point;
  scale: [string, string] | null;
}

interface Life {
  passes: number | null;
  life: string;
  unit: string;
  hole: string;
  place: string;
  case: string;
  method: string;
  basis: string;
  chosen: string;
  material: string;
  worse: string;
  mass: string;
}

interface Margins {
  verdict: "pass" | "fail" | "open" | null;
  words: string;
  required: string;
  unchecked: string;
  rows: { check: string; where: string; margin: string; fails: boolean }[];
}

interface Checked {
  life: Life;
  margins: Margins;
  warnings: string[];
  open: { code: string; text: string }[];
  notes: string[];
  bays: Record<string, { colour: string; margin: string }>;
  heat: Heat | null;
}

type Preview = { shapes: Shapes; life: Life | null; heat: Heat | null; failure?: string };
type Pulse = { serial: number; stage: string; changed: string[] };
type Compared = { result: Checked | { error: string }; shapes: Shapes; differs: string[] };

interface Block {
  title?: string;
  text?: string[];
  warnings?: string[];
  image?: string;
  heads?: string[];
  rows?: string[][];
  choices?: string[];
  chosen?: string;
}

type Variable = { name: string; value: number; unit: string };

interface Search {
  running: boolean;
  current: boolean;
  adopted: boolean;
  stopped: boolean;
  earlier: boolean;
  wanted: {
    vary: Record<string, Point>;
    reshape: string[];
    minimize: string | null;
    min_radius: number | null;
    min_ligament: number;
    keep_clear: boolean;
    budget: number | null;
  };
  stage: string;
  share: number | null;
  count: number;
  latest: { life: string; hole: string; mass: string }[];
  failure: string;
  found: {
    words: string;
    adoptable: boolean;
    before: Checked;
    after: Checked;
    values: string[][];
    active: string[];
    warnings: string[];
  } | null;
}

/** Something on the drawing that can be dragged: its edits for a move by `by`, and their shape. */
interface Grip {
  chosen: Chosen;
  at: Point;
  drag(by: Point): { edits: Edit[]; ghost: Point[]; label: string };
}
