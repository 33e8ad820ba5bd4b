/** What HTTP allows as a method, a header's name or a subprotocol (RFC 9110). */
export const isToken = (text: string): boolean => /^[!#$%&'*+.^_`|~\w-]+$/.test(text)
