(** The triangle: three bids, each for two of three goods. Any two clash, yet the LP gives each one half. *)
From Refimpl Require Import Basics.Lotteries Paper.Lemma1 Paper.Algorithm1 Paper.Pipeline.
From Refimpl Require Import Mechanism.Payments Verifiers.Greedy.

Lemma for_three (P : nat -> Prop) : (forall k, (k < 3)%nat -> P k) <-> P 0%nat /\ P 1%nat /\ P 2%nat.
Proof. split; [auto with arith|]. intros (? & ? & ?) [|[|[|k]]] ?; trivial. lia. Qed.

Ltac each_of_three := unfold nonnegative, below; now rewrite for_three.

Lemma triangle_is x : triangle x <->
  0 <= x 0%nat /\ 0 <= x 1%nat /\ 0 <= x 2%nat /\
  x 0%nat + x 1%nat <= 1 /\ x 0%nat + x 2%nat <= 1 /\ x 1%nat + x 2%nat <= 1.
Proof.
  unfold triangle, rows, nonnegative, below. rewrite !for_three. unfold dot, wants. cbn [sum Nat.eqb].
  change (Q_of_nat 0) with 0. change (Q_of_nat 1) with 1. lra.
Qed.

Lemma solved_if_best others report x z : nonnegative 3 report -> triangle x -> triangle z ->
  (forall y, triangle y -> dot 3 (plus others report) y <= dot 3 (plus others report) x /\
                           dot 3 others y <= dot 3 others z) ->
  solved 3 triangle others report x z.
Proof.
  intros ? ? ? best. split; [intros y Hy; apply Hy|]. split; trivial. split; split; trivial; apply best.
Qed.

(** For given bids, optimality is linear arithmetic. *)
Ltac solve_triangle :=
  apply solved_if_best; [each_of_three | now apply triangle_is | now apply triangle_is |];
  intros y Hy%triangle_is; cbv -[Qplus Qmult Qle]; lra.

Lemma halves_have_no_lottery l : distribution triangle l -> ~ equal 3 (mean l) halves.
Proof.
  intros [terms one] (E0 & E1 & E2)%for_three.
  assert (one_winner : expect l (fun y => dot 3 (fun _ => 1) (point y)) <= expect l (fun _ => 1)).
  { apply (expect_le triangle); trivial. intros y. rewrite triangle_is. unfold dot, point. cbn [sum].
    destruct (chooses y 0), (chooses y 1), (chooses y 2); lra. }
  rewrite expect_dot in one_winner. unfold dot, halves in *. cbn [sum] in one_winner. lra.
Qed.

Theorem triangle_meets_the_hypotheses : Statements.triangle_meets_the_hypotheses decompose greedy.
Proof.
  destruct (greedy_verifies 3%nat 3%nat wants (fun _ => 1%nat) 2) as [is_packing verifier];
    [easy | intros; unfold wants; cases; lia | each_of_three |].
  split; [|split; [|split; [|split]]].
  - split; trivial. split; [now apply triangle_is | easy].
  - reflexivity.
  - solve_triangle.
  - split; each_of_three.
  - now intros (l & Hl & exact%(halves_have_no_lottery l Hl)).
Qed.

(** Bidder 2 values its pair at 3/2. Truthful, it gets x* = 1/2, but Algorithm 1 stops before it draws
    that bid. By bidding 3 it wins half of the time, at the price 1. *)
Theorem inexact_mean_permits_a_lie : Statements.inexact_mean_permits_a_lie extend algorithm_1 greedy payment.
Proof.
  pose (bid (amount : Q) (k : nat) := if (k =? 2)%nat then amount else 0).
  exists (1 # 2), (point [0; 1]%nat), (bid (3 # 2)), halves, (point [0%nat]). do 2 eexists.
  exists (bid 3), (point [2%nat]), (point [0%nat]). do 2 eexists.
  split; [solve_triangle|]. split; [solve_triangle|]. do 2 (split; [lazy; reflexivity|]). reflexivity.
Qed.
