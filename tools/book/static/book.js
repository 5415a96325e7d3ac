// A wide formula, table or program scrolls sideways. Let the keyboard reach it too.

function markScrolling() {
  for (const box of document.querySelectorAll("article :is(pre, div, mjx-container)")) {
    const scrolls = ["auto", "scroll"].includes(getComputedStyle(box).overflowX);
    if (scrolls && (box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight)) {
      box.tabIndex = 0;
    }
  }
}

// The article changes size when a hint is opened, or the window narrows.
new ResizeObserver(markScrolling).observe(document.querySelector("article"));

// The theme leaves out two things that a screen reader needs.
for (const caption of document.querySelectorAll("p.caption[role=heading]")) {
  caption.setAttribute("aria-level", "2");
}
for (const drawer of document.querySelectorAll("aside")) {
  const title = drawer.querySelector(".caption-text, .toc-title");
  if (title) drawer.setAttribute("aria-label", title.textContent.trim());
}
