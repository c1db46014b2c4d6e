// Every page works without this. It keeps what-if and progress current, and helps with uploads.

history.replaceState(null, "", withoutToken(new URL(location)));

function withoutToken(address) {
  address.searchParams.delete("token");
  return address;
}

async function fetched(address) {
  const response = await fetch(address);
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

function followControls(form) {
  let timer, latest;
  async function update() {
    const given = [...new FormData(form)].filter(([, value]) => value !== "");
    const address = (latest = `${form.action}?${new URLSearchParams(given)}`);
    const parts = document.querySelectorAll("[data-live]");
    parts.forEach((part) => part.classList.add("stale"));
    const page = await fetched(address).catch(() => null);
    if (address !== latest) return;
    if (!page?.getElementById(form.id)) return location.assign(address);
    for (const part of parts) {
      part.replaceChildren(...page.getElementById(part.id).childNodes);
      part.classList.remove("stale");
    }
    history.replaceState(null, "", address);
  }
  form.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(update, 200);
  });
}

async function followProgress(shown) {
  const page = await fetched(location.href).catch(() => null);
  const now = page?.getElementById(shown.id);
  if (!now) return location.reload();
  const [status, task] = [shown, now].map((part) => part.querySelector("p"));
  if (status.textContent !== task.textContent) status.textContent = task.textContent;
  if (!now.querySelector("progress").isEqualNode(shown.querySelector("progress"))) {
    shown.querySelector("progress").replaceWith(now.querySelector("progress"));
  }
  setTimeout(followProgress, 400, shown);
}

function helpUpload(form) {
  const input = form.elements.files;
  const { mostBytes, mostFiles } = form.dataset;
  function check() {
    const bytes = [...input.files].reduce((sum, file) => sum + file.size, 0);
    const over = bytes > mostBytes * 0.999 || input.files.length > mostFiles;
    const limit = `One upload takes up to ${mostFiles} files, and ${mostBytes / 2 ** 30} GB in all.`;
    input.setCustomValidity(over ? limit : "");
  }
  input.addEventListener("change", check);
  // Anywhere on the page, as a near miss would have the browser open the file instead.
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    input.files = event.dataTransfer.files;
    check();
  });
}

document.querySelectorAll("#controls").forEach(followControls);
document.querySelectorAll("#progress").forEach(followProgress);
document.querySelectorAll("[data-most-bytes]").forEach(helpUpload);
