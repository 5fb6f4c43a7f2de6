// Conveniences only: every page works without them.

import { startEditor } from "./editor.js";
import { follow, say, submit } from "./live.js";

document.addEventListener("change", ({ target }) => {
  if (target.form?.matches("[data-live]") && !target.matches("textarea, [type=file]")) submit(target.form);
});

document.addEventListener("submit", (event) => {
  if (!event.target.matches("[data-live]") || event.submitter?.hasAttribute("formaction")) return;
  event.preventDefault();
  submit(event.target);
});

document.addEventListener("click", (event) => {
  const control = event.target.closest("a[href], button");
  if (!control || event.ctrlKey || event.metaKey || event.shiftKey) return;
  const opensSum = control.matches(".steps a") && control.pathname === location.pathname;
  if (control.matches("a[data-live]") || opensSum) {
    event.preventDefault();
    follow(control.href, opensSum);
  } else if (control.dataset.copy) {
    copy(document.getElementById(control.dataset.copy));
  } else if (control.dataset.unfold) {
    for (const step of document.querySelectorAll(".steps li > details")) step.open = control.dataset.unfold === "true";
  }
});

let drawnFor = location.search;
document.addEventListener("redrawn", () => {
  drawnFor = location.search;
  highlight();
});
addEventListener("popstate", () => location.search !== drawnFor && location.reload());

async function copy(element) {
  try {
    await navigator.clipboard.writeText(element.textContent);
    say("Copied.", true);
    setTimeout(() => say(""), 2000);
  } catch {
    getSelection().selectAllChildren(element);
    say("Press Ctrl-C to copy it.", true);
  }
}

// Marks the words searched for, where the browser can.
function highlight() {
  const content = document.querySelector("[data-find]");
  if (!content || !CSS.highlights) return;
  const plain = (text) => text.toLowerCase().replaceAll("_", " ");
  const words = plain(content.dataset.find).split(" ").filter((word) => word.length > 1);
  const found = new Highlight();
  const walker = document.createTreeWalker(content, NodeFilter.SHOW_TEXT);
  for (let node; (node = walker.nextNode()); ) {
    const text = node.parentElement.closest("article") ? plain(node.nodeValue) : "";
    for (const word of words) {
      for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + 1)) {
        found.add(new StaticRange({ startContainer: node, startOffset: at, endContainer: node, endOffset: at + word.length }));
      }
    }
  }
  CSS.highlights.set("found", found);
}

highlight();
const editor = document.getElementById("editor");
if (editor) startEditor(editor);
