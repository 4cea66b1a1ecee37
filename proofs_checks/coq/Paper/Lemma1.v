(** Lemma 1: a verifier A for non-negative weights extends to A' for all weights, with the same α. *)
From Refimpl Require Import Formulas Basics.Lotteries.

Definition xi (mu : vector) : vector := fun k => positive_part (mu k).

Definition extend (n : nat) (A : verifier) : verifier := fun mu =>
  let a := A (xi mu) in those n (fun k => chooses a k && negb (Qeq_bool (extended_bit (mu k) 1) 0)).

Lemma positive_part_is_max a : positive_part a == Qmax 0 a.
Proof. unfold positive_part. cases; lra. Qed.

Lemma point_extend n A mu k : (k < n)%nat ->
  point (extend n A mu) k == if Qle_bool 0 (mu k) then point (A (xi mu)) k else 0.
Proof.
  intros. unfold extend. rewrite point_those by trivial. unfold point, extended_bit.
  destruct (chooses _ k), (Qle_bool_spec 0 (mu k)); reflexivity.
Qed.

Theorem lemma_1 : Statements.lemma_1 extend.
Proof.
  intros n X A alpha HX [_ HA] mu. destruct (HA (xi mu)) as [feasible guarantee].
  { intros k _. unfold xi. rewrite positive_part_is_max. apply Q.le_max_l. }
  split.
  - apply (part_is_feasible n X _ _ HX feasible). intros k Hk. rewrite point_extend by trivial.
    pose proof (point_range (A (xi mu)) k). cases; lra.
  - intros x Hx.
    assert (identity : dot n mu (point (extend n A mu)) == dot n (xi mu) (point (A (xi mu)))).
    { termwise. rewrite point_extend by trivial. pose proof (point_range (A (xi mu)) k).
      change (xi mu k) with (positive_part (mu k)). rewrite positive_part_is_max. cases; nra. }
    rewrite identity, <- (guarantee x Hx). termwise.
    assert (0 <= x k) by now apply (proj1 HX x).
    unfold xi. rewrite positive_part_is_max. cases; nra.
Qed.
