// What the server sends. Lengths are in the geometry file's unit.

type Point = [number, number];
type Path = (string | number)[];
type Value = number | string | Value[];
type Edit = { op: "shift" | "set" | "add" | "delete"; path: Path; by?: number; value?: unknown };

/** A part, or a corner of the outline if `table` is "outline". */
type Chosen = { table: string; index: number };

interface Numbers {
  name: string;
  shape?: string;
  thickness?: number;
  center?: Point;
  diameter?: number;
  axes?: Point;
  angle?: number;
  vertices?: Point[];
  points?: Point[];
}

interface Values<T> {
  written: Record<string, Value>;
  numbers: T & Record<string, Value | undefined>;
}

/** The keys that have a box in the inspector, in order, with their labels. */
type Labelled = { labels: Record<string, string>; choices: Record<string, string[]> };

type Part = Chosen & Values<Numbers> & Labelled;

interface Shapes {
  web: Point[];
  parts: (Chosen & { name: string; trace: Point[] })[];
  sides: { name: string; stiffeners: number[]; trace: Point[] }[];
  forces: { name: string; at: Point; angle: number }[];
}

interface State {
  revision: number;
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
    web: Values<{ outline: Point[]; thickness: number }> & Labelled;
    parameters: Values<object>;
    parts: Part[];
  };
  materials: string[];
  material: string;
  methods: string[];
  method: string | null;
  loads: string | null;
  factors: [number, number] | null;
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
  verdict: "pass" | "fail" | null;
  words: string;
  required: string;
  unchecked: string;
  rows: { check: string; where: string; margin: string; fails: boolean }[];
}

interface Checked {
  life: Life;
  margins: Margins;
  warnings: string[];
  notes: string[];
  heat: Heat | null;
}

type Preview = { shapes: Shapes; life: Life | null; heat: Heat | null; failure?: string };
type Pulse = { revision: number; stage: string; changed: string[] };
type Compared = { result: Checked | { error: string }; shapes: Shapes };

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
