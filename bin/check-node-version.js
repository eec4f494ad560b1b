// Every entry point imports this first. It is plain JavaScript, so that any version of Node can parse it.

const REQUIRED_MAJOR_VERSION = 26;

if (Number.parseInt(process.versions.node, 10) < REQUIRED_MAJOR_VERSION) {
  console.error(`todo-stack needs Node ${REQUIRED_MAJOR_VERSION} or later, and found Node ${process.versions.node}.`);
  process.exit(1);
}
