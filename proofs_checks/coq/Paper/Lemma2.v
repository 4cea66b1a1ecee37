(** Lemma 2: X holds e^k. For the weights e^k the verifier must choose k, and X is closed downwards. *)
From Refimpl Require Import Basics.Lotteries.

Lemma single_is_feasible n X y k : packing n X -> X (point y) -> 0 < point y k -> X (point [k]).
Proof.
  intros HX Hy chosen. apply (part_is_feasible n X _ _ HX Hy). intros j _. rewrite point_cons, point_nil.
  cases; [subst | apply point_range]. unfold point in *. destruct (chooses y k); lra.
Qed.

Theorem lemma_2 : Statements.lemma_2.
Proof.
  intros n X A alpha x k HX [Halpha HA] Hk Hx positive.
  destruct (HA (point [k]) (point_nonnegative n _)) as [feasible guarantee]. specialize (guarantee x Hx).
  assert (entry : forall u, dot n (point [k]) u == u k).
  { intros u. rewrite <- (dot_single n u k Hk). termwise. ring. }
  rewrite !entry in guarantee. apply (single_is_feasible n X _ k HX feasible). nra.
Qed.

(** The same for a variable that some lottery may choose. *)
Lemma drawn_is_feasible n X l k : packing n X -> terms_in X l -> 0 < mean l k -> X (point [k]).
Proof.
  intros HX terms. unfold mean.
  induction terms as [|[y p] l [Hy Hp] _ IH]; cbn [expect]; intros positive; [lra|].
  destruct (Qlt_le_dec 0 (point y k)); [now apply (single_is_feasible n X y) | apply IH; nra].
Qed.
