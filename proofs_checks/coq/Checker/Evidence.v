(** The duals and other points that a certificate offers as proof. Its claims do not mention them. *)
From Coq Require Import String List QArith.
From Refimpl.Checker Require Import Claims Lists.
Import ListNotations.

(** A point, and multipliers by part and by row: in full, or as changes from those of the optimum. *)
Record pair := { owner : string; as_changes : bool; primal : vector; duals : list (index * (index * Q)) }.

Definition unchanged : pair := {| owner := ""; as_changes := true; primal := []; duals := [] |}.

Record relaxation := { optimum : pair; bound_duals : option vector }.

Record evidence := {
  for_x_star : relaxation;
  for_bound : relaxation;        (* over X, where the certificate has an inner range *)
  for_price : string -> pair     (* by the agent's name *) }.

(** * Work is shared between pairs that are alike. Sorting by [compare_pairs] brings them together. *)

Definition compare_duals (p q : pair) : comparison :=
  compare_lists (fun '(part, (i, y)) '(part', (i', y')) =>
    lexically (compare_indices part part') (lexically (compare_indices i i')
      (lexically (Qnum y ?= Qnum y')%Z (QDen y ?= QDen y')%Z))) (duals p) (duals q).

Definition same_pair (p q : pair) : bool := (owner p =? owner q)%string.

Definition same_duals (p q : pair) : bool :=
  same_pair p q || as_changes p && as_changes q && is_eq (compare_duals p q).

Definition compare_pairs (p q : pair) : comparison :=
  if same_pair p q then Eq else
  lexically (if as_changes p && as_changes q then compare_duals p q
             else Bool.compare (as_changes p) (as_changes q))
            (String.compare (owner p) (owner q)).
