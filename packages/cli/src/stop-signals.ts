/**
 * The signals that ask a server to stop. Windows never delivers SIGTERM: Ctrl+Break and service wrappers send SIGBREAK,
 * and closing the console sends SIGHUP.
 */
export const STOP_SIGNALS: NodeJS.Signals[] =
  process.platform === 'win32' ? ['SIGINT', 'SIGBREAK', 'SIGHUP'] : ['SIGTERM', 'SIGINT']
