// Loaded before a server, which then prints the size of its live heap when it is signalled.
process.on('SIGUSR2', () => {
  globalThis.gc()
  console.log(process.memoryUsage().heapUsed / 2 ** 20)
})
