(** Theorem 2: λ' = (λ + Σ_k gap_k τ(e^k) + (ε - Σ_k gap_k) τ(0)) / (1 + ε) dominates t/(1+ε). *)
From Refimpl Require Import Formulas Basics.Lotteries Paper.Lemma1 Paper.Lemma2.

Definition gap_at (how : method) (l : lottery) (t : vector) : vector := fun k =>
  Qred match how with Clipped => positive_part (t k - mean l k) | _ => gap (t k) (mean l k) end.

Fixpoint with_units (n : nat) (weight : vector) (l : lottery) : lottery :=
  match n with O => l | S k => add [k] (weight k) (with_units k weight l) end.

Definition pad (how : method) (n : nat) (l : lottery) (t : vector) (eps : Q) : lottery :=
  let weight := gap_at how l t in
  scaled (/ (1 + eps)) (add [] (filler eps (sum n weight)) (with_units n weight l)).

Lemma gap_is_distance a b : gap a b == Qabs (a - b).
Proof. unfold gap. cases; [rewrite Qabs_pos | rewrite Qabs_neg]; lra. Qed.

Lemma gaps_are how n l t : gaps how n t l == sum n (gap_at how l t).
Proof.
  apply sum_eq. intros k _. unfold gap_at. rewrite Qred_correct.
  destruct how; now rewrite ?gap_is_distance, ?positive_part_is_max.
Qed.

Lemma gap_covers how l t k : let g := gap_at how l t k in
  0 <= g /\ t k - mean l k <= g /\ (0 < g -> ~ t k == mean l k).
Proof.
  cbv zeta. unfold gap_at. rewrite Qred_correct. unfold gap, positive_part. destruct how; cases; lra.
Qed.

Lemma expect_with_units n weight l f :
  expect (with_units n weight l) f == expect l f + sum n (fun k => weight k * f [k]).
Proof. induction n as [|n IH]; cbn [with_units sum]; rewrite ?expect_add, ?IH; ring. Qed.

Lemma terms_with_units (X : polytope) n weight l : terms_in X l -> nonnegative n weight ->
  (forall k, (k < n)%nat -> 0 < weight k -> X (point [k])) -> terms_in X (with_units n weight l).
Proof.
  unfold nonnegative, below. induction n; cbn [with_units]; intros; trivial. apply terms_add; auto.
Qed.

(** Hölder's inequality: the precision ε/√n of Algorithm 1 keeps the gaps within ε. *)
Lemma hoelder (n : nat) u eps : 0 < eps -> n * norm2 n u <= eps ^ 2 -> sum n (fun k => Qabs (u k)) <= eps.
Proof.
  intros Heps short. pose proof (cauchy_schwarz n (fun _ => 1) (fun k => Qabs (u k))) as schwarz.
  assert (L1 : dot n (fun _ => 1) (fun k => Qabs (u k)) == sum n (fun k => Qabs (u k))) by (termwise; ring).
  assert (L2 : norm2 n (fun k => Qabs (u k)) == norm2 n u) by (termwise; apply Qabs_case; intros; ring).
  assert (ones : norm2 n (fun _ => 1) == n) by (unfold norm2, dot; rewrite sum_const; ring).
  rewrite L1, L2, ones in schwarz. nra.
Qed.

Theorem theorem_2 : Statements.theorem_2 pad.
Proof.
  intros how n X A alpha x eps l (HX & Hx & HA & Heps) Hl small. rewrite gaps_are in small.
  unfold pad, filler. set (t := over x alpha) in *. set (weight := gap_at how l t) in *.
  assert (factor : 0 < / (1 + eps)) by (apply Qinv_lt_0_compat; lra).
  assert (units : forall k, (k < n)%nat -> 0 < weight k -> X (point [k])).
  { intros k Hk differ. apply gap_covers in differ. destruct (Qlt_le_dec 0 (x k)).
    - now apply (lemma_2 n X A alpha x).
    - apply (drawn_is_feasible n X l); [trivial | apply Hl |]. pose proof (mean_range X l k Hl).
      assert (0 <= x k) by now apply (proj1 HX x). assert (zero : x k == 0) by lra.
      assert (t k == 0) by (unfold t, over; now rewrite zero). lra. }
  split; [split|].
  - apply terms_scaled, terms_add, terms_with_units; trivial; try lra.
    + intros _. now apply (origin_is_feasible n X x).
    + apply Hl.
    + intros k _. apply gap_covers.
  - rewrite expect_scaled, expect_add, expect_with_units, (proj2 Hl).
    rewrite (sum_eq n (fun k => weight k * 1) weight) by (intros k _; ring). field. lra.
  - intros k Hk. unfold mean. rewrite expect_scaled, expect_add, expect_with_units, point_nil.
    fold (mean l k).
    rewrite (sum_single n (fun j => weight j * _) k Hk)
      by (intros; rewrite point_cons, point_nil; cases; lia || lra).
    rewrite point_cons, Nat.eqb_refl. destruct (gap_covers how l t k) as (_ & covers & _).
    fold weight in covers. unfold over at 1, Qdiv. nra.
Qed.
