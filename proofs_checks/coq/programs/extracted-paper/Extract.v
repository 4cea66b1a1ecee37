(** The proved programs as OCaml, on Zarith's integers, for comparison with the Python. *)
From Coq Require Import ZArith Extraction ExtrOcamlBasic ExtrOcamlZBigInt.
From Refimpl Require Statements Paper.Pipeline Verifiers.Greedy.

(** Coq's own gcd goes bit by bit. *)
Extract Constant Z.ggcd =>
  "fun a b -> Big_int_Z.(let g = gcd_big_int a b in g, (div_big_int a g, div_big_int b g))".

Extraction "extracted.ml" Pipeline.decompose Greedy.greedy Statements.rivalry.
