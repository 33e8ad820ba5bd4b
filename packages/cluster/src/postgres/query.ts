/** The text is always the program's own. All else is a parameter. */
export type Query = <Row = unknown>(text: string, ...parameters: unknown[]) => Promise<Row[]>
