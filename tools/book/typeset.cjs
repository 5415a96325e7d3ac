// Typeset formulas with MathJax, once, so that no reader has to fetch it.
// Usage: node typeset.cjs MATHJAX_FOLDER. It reads a list of pages, each a list of [TeX, display].

const { readFileSync } = require("node:fs");

const settings = {
  loader: { load: ["input/tex-full", "output/svg", "a11y/assistive-mml"] },
  tex: { packages: { "[-]": ["noerrors", "noundefined"] } },
  svg: { fontCache: "global" }, // Each letter's outline stands once on a page.
};

require(process.argv[2]).init(settings).then((mathjax) => {
  const { adaptor, output } = mathjax.startup;
  const pages = JSON.parse(readFileSync(0, "utf-8")).map((formulas) => {
    output.clearFontCache();
    const drawn = formulas.map(([tex, display]) => adaptor.outerHTML(mathjax.tex2svg(tex, { display })));
    return { drawn, letters: adaptor.outerHTML(output.fontCache.getCache()) };
  });
  process.stdout.write(JSON.stringify({ pages, style: adaptor.textContent(mathjax.svgStylesheet()) }));
});
