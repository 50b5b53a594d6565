// The data of a page, as `../page.rs` writes it.

/** Two vertices of a neighbourhood. */
type Pair = [number, number];

/** Two vertices and a weight. */
type Link = [number, number, number];

/** The links and rules around some clusters. Its vertices are numbered in the order of their IDs. */
interface Neighbourhood {
  size: number;
  /** The strongest between each two vertices, in the order in which single linkage tries them. */
  links: Link[];
  /** The pairs that were known to be the same, or different, when the page was made. */
  same: Pair[];
  apart: Pair[];
  /** For each rule on values, the number of each vertex's value. */
  distinct: (number | null)[][];
  agree: (number | null)[][];
  /** Lower for a vertex that is preferred. Empty if none is. */
  priorities: number[];
}

interface ShownRecord {
  vertex: number;
  id: string;
  /** The ID as a cell of CSV. */
  cell: string;
  values: string[];
}

interface Cluster {
  name: string;
  size: number;
  /** Its pairs of records that have no link. */
  unlinked: number;
  neighbourhood: number;
  /** That has all that is linked to the cluster, or the cluster alone, or only its shown records. */
  scope: "component" | "cluster" | "shown";
  members: number[];
  records: ShownRecord[];
  /** The links that joined it, weakest first, and how many more did. */
  questions: Link[];
  unasked: number;
}

interface Method {
  linkage: "single" | "representative" | "average" | "complete";
  isDistance: boolean;
  cut: number | null;
  missing: number;
  maxSize: number | null;
}

interface ReviewData {
  columns: string[];
  clusters: Cluster[];
  /** Those that are not under review too. */
  clusterCount: number;
  neighbourhoods: Neighbourhood[];
  method: Method;
  hasVerdicts: boolean;
}

type Answer = "same" | "different";

interface Verdict {
  cluster: number;
  link: Link;
  answer: Answer;
}
