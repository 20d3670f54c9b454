// What every page has: its data, the theme, the place in the contents, and a title for print.
"use strict";

const DATA = JSON.parse(document.getElementById("data").textContent);

/** An element. Strings among `children` become text, never markup. */
function make(tag, attributes, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.filter((child) => child !== undefined));
  return element;
}

{
  const root = document.documentElement;
  // Some browsers give a page on disk no storage, and then the choice is not kept.
  const withStorage = (action) => {
    try {
      action(localStorage);
    } catch {}
  };
  withStorage((storage) => (root.dataset.theme = storage.getItem("modbind-theme") ?? ""));
  document.getElementById("theme").addEventListener("click", () => {
    const isDark = root.dataset.theme
      ? root.dataset.theme === "dark"
      : matchMedia("(prefers-color-scheme: dark)").matches;
    root.dataset.theme = isDark ? "light" : "dark";
    withStorage((storage) => storage.setItem("modbind-theme", root.dataset.theme));
  });

  // Changing a variable of the root restyles a whole large page, so that waits until it is needed.
  addEventListener("beforeprint", () => root.style.setProperty("--title", `"${CSS.escape(document.title)}"`));

  const links = new Map([...document.querySelectorAll("nav a")].map((link) => [link.hash.slice(1), link]));
  const mark = ({ target, isIntersecting }) => links.get(target.id).setAttribute("aria-current", isIntersecting);
  const observer = new IntersectionObserver((changes) => changes.forEach(mark), { rootMargin: "-15% 0px -85% 0px" });
  for (const id of links.keys()) observer.observe(document.getElementById(id));
}
