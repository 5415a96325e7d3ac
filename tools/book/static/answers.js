// Reply to a number as hl.check does. The replies come from the exercise: see answers.py.

// NaN unless it is one number. A decimal comma will do, and so will spaces between thousands.
function numberIn(text) {
  const plain = text.replace(/\s/g, "").replace(/−/g, "-").replace(",", ".");
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
}

// As Python's format ".4g".
function fourDigits(value) {
  // Python rounds an exact half to the even digit, where JavaScript rounds it up.
  if (/^-?\d\.\d\d[02468]50*e/.test(value.toExponential(25))) value *= 1 - 1e-12;
  const [digits, power] = value.toExponential(3).split("e").map(Number);
  if (power >= -4 && power < 4) return String(Number(value.toPrecision(4)));
  return `${digits}e${power < 0 ? "-" : "+"}${String(Math.abs(power)).padStart(2, "0")}`;
}

for (const form of document.querySelectorAll("form.answer")) {
  const [input, said] = [form.querySelector("input"), form.querySelector("p")];
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const got = numberIn(input.value);
    const reply = JSON.parse(form.dataset.replies).find(([low, high]) => low <= got && got <= high);
    if (!reply) {
      Object.assign(said, { textContent: form.dataset.unread, className: "" });
      said.removeAttribute("lang");
      return;
    }
    const [, , passed, words] = reply;
    said.textContent = `${passed ? "Correct" : "Not yet"}. ${words.replace("{got}", fourDigits(got))}`;
    Object.assign(said, { className: passed ? "right" : "wrong", lang: "en" });
  });
}
