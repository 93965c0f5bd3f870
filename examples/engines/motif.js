// The least that an engine needs: two clauses of the Motif index, for Node.js.
//
// indexspec verify motif-defense --against "node examples/engines/motif.js"
"use strict";

const calls = new Map([
  ["shares_after_split", (input) => (input.shares * input.new) / input.held],
  ["maximum_weight", (input, { weighting }) => Math.min(weighting.cap, input.addv * weighting.cap_per_addv)],
]);

const request = JSON.parse(require("node:fs").readFileSync(0, "utf8"));
const call = request.format === 1 && request.index === "motif-defense" && calls.get(request.call);
const answer = call ? { result: call(request.input, request.spec) } : { unsupported: "not implemented" };
console.log(JSON.stringify(answer));
