/** A comment with the tag, the member's first line, and any further lines of that member. */
const TAGGED_MEMBER = /^( +)\/\*\*(?:(?!\*\/)[^])*@unpublished(?:(?!\*\/)[^])*\*\/\n\1\S.*\n(?:\1[ }].*\n)*/gm

/**
 * Takes the members that are tagged `@unpublished` out of a `.d.ts` file. Our packages need them from each other, so the
 * compiler must keep them. Users can reach the same classes, and must not come to rely on them.
 */
export const withoutUnpublished = (declarations: string): string => declarations.replace(TAGGED_MEMBER, '')
