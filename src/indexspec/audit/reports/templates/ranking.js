
// Ranks entries {text, rest, names, isPassage} for a query. The passages come in the copy's order.

const plain = (text) =>
  text.normalize("NFKD").replace(/\\[a-zA-Z]+|<\/?[a-z]+\/?>|[\p{M}\p{Script=Greek}\u00ad]/gu, "").toLowerCase();
// Line breaks, hyphens, quotation marks and markup leave no trace in this.
const letters = (text) => plain(text).replace(/[^\p{L}\p{N}]/gu, "");
const stem = (word) => (word.length > 3 ? word.replace(/(ies|ing|ed|es|s|e|y)$/, "") : word);
const words = (text) =>
  (plain(text).replace(/(\p{L})-\s+(?=\p{L})/gu, "$1").match(/\d+(?:[.,]\d+)*|\p{L}+/gu) ?? []).map(stem);
const pairs = (list) => list.slice(1).map((word, n) => `${list[n]} ${word}`);

function indexed(entries) {
  const frequency = new Map();
  let copy = "";
  for (const entry of entries) {
    const own = words(entry.text);
    entry.size = own.length;
    entry.terms = new Set([...own, ...pairs(own)]);
    entry.others = new Set(words(entry.rest));
    for (const term of entry.terms) frequency.set(term, (frequency.get(term) ?? 0) + 1);
    entry.titles = entry.names.map((name) => words(name).join(" "));
    entry.start = copy.length;
    if (entry.isPassage) copy += letters(entry.text);
    entry.end = copy.length;
  }
  return { entries, frequency, copy };
}

// The passages that hold the query letter for letter, each with how much of them it covers.
function quoted({ entries, copy }, query) {
  const wanted = letters(query);
  const found = new Map();
  if (wanted.length < 4) return found;
  for (let at = copy.indexOf(wanted); at >= 0 && found.size < 500; at = copy.indexOf(wanted, at + 1)) {
    const span = entries.filter((x) => x.start < x.end && x.end > at && x.start < at + wanted.length);
    const share = wanted.length / (span.at(-1).end - span[0].start);
    // A few letters may run across two passages, or lie within a word, by chance.
    if (share < 1 && wanted.length < 20) continue;
    if (!found.has(span[0])) found.set(span[0], { share, span });
  }
  return found;
}

// As BM25: rare terms weigh most, and a short entry beats a long one. A name counts extra.
function likeness({ entries, frequency }, entry, terms) {
  let score = 0;
  for (const term of terms) {
    const weight = Math.log(1 + entries.length / (frequency.get(term) ?? 1));
    if (entry.terms.has(term)) score += weight / (0.8 + (0.2 * entry.size) / 25);
    else if (entry.others.has(term)) score += weight / 5;
    if (entry.titles.some((title) => ` ${title} `.includes(` ${term} `))) score += weight / 2;
  }
  return score;
}

// Best first: a clause or function named exactly, the words quoted, then whatever is most alike.
function ranked(index, query) {
  const own = words(query);
  const terms = new Set([...own, ...pairs(own)]);
  const quotes = quoted(index, query);
  const hits = index.entries.map((entry) => {
    const quote = quotes.get(entry);
    const exactness = entry.titles.includes(own.join(" ")) ? 3 : quote ? 1 + quote.share : 0;
    return { entry, exactness, span: quote?.span ?? [entry], score: likeness(index, entry, terms) };
  });
  const best = Math.max(...hits.map((hit) => hit.score));
  return hits
    .filter((hit) => hit.exactness || hit.score > best / 3)
    .sort((a, b) => b.exactness - a.exactness || b.score - a.score);
}
