/**
 * Under a debugger, esbuild must not start its worker thread. VS Code holds each new thread until its breakpoints are set,
 * and Node 20 garbles those whose path has an accent, so the tests would never start. esbuild reads this as it loads.
 */
if (process.argv.some((word) => word.startsWith('--inspect'))) process.env.ESBUILD_WORKER_THREADS = '0'
