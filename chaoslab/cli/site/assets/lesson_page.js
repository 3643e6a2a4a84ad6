// This JupyterLab would take the arrow keys from a slider, and use them to jump between headings.
document.addEventListener("focusin", ({ target }) => {
  target.closest?.(".noUi-handle")?.setAttribute("data-lm-suppress-shortcuts", "true");
});

// Run a lesson as soon as its kernel is ready. A saved notebook has no live panels until it has run.
(async () => {
  async function until(found) {
    while (!found()) await new Promise((wake) => setTimeout(wake, 100));
    return found();
  }

  function announce(text) {
    const notice = document.body.appendChild(document.createElement("div"));
    notice.setAttribute("role", "status");
    notice.textContent = text;
    notice.style.cssText = `position: fixed; z-index: 100; bottom: 16px; left: 50%; translate: -50%;
      padding: 8px 16px; border-radius: 6px; background: #0072b2; color: white; font: 15px sans-serif`;
    return notice;
  }

  function isReached(cell) {
    const { top, height } = cell.node.getBoundingClientRect();
    return height > 0 && top < innerHeight;
  }

  const app = await until(() => window.jupyterapp);
  await app.restored;
  const lesson = await until(() => app.shell.currentWidget?.sessionContext && app.shell.currentWidget);
  const notice = announce("Python is starting in your browser. Read on: the lesson will run by itself.");
  await lesson.context.ready;
  const kernel = await until(() => lesson.sessionContext.session?.kernel);
  await kernel.info;
  notice.remove();

  const cells = [...lesson.content.widgets];
  const code = cells.filter((cell) => cell.model.type === "code");
  const ranByHand = new Set();
  for (const cell of code) {
    cell.model.sharedModel.changed.connect((_, change) => change.executionStateChange && ranByHand.add(cell));
  }
  const runs = [];
  let afterPanel = false;
  for (const cell of code) {
    // A busy kernel cannot answer a slider, so what follows a panel waits for the reader to get there.
    if (afterPanel) await until(() => cells.slice(cells.indexOf(cell)).some(isReached));
    if (cell.isDisposed || ranByHand.has(cell)) continue;
    runs.push(cell.constructor.execute(cell, lesson.sessionContext));
    afterPanel = /\bpanels\.\w+\(/.test(cell.model.sharedModel.getSource());
  }
  await Promise.allSettled(runs);
  document.body.dataset.lessonRan = "true";
})();
