(** Greedy by weight has α = k, for 0/1 rows and at most k rows for each variable.

    Let P be the variables tried so far, and G those taken. Each variable of P is in G or in a full row, so
    x(P) <= k |G| for every x in X. The weights fall along the order, so summing by parts weighs that bound.
    The Python is refimpl/verifiers/sparse.py. *)
From Coq Require Import Sorted.
From Refimpl Require Import Basics.Lotteries Verifiers.Rows.

(** The order is kept backwards: lightest first, and among equals the highest number first. *)
Fixpoint ranked (w : vector) (j : nat) (order : list nat) : list nat :=
  match order with
  | [] => [j]
  | k :: rest => if Qle_bool (w j) (w k) then j :: order else k :: ranked w j rest
  end.

Fixpoint lightest_first (w : vector) (n : nat) : list nat :=
  match n with
  | O => []
  | S j => if Qle_bool (w j) 0 then lightest_first w j else ranked w j (lightest_first w j)
  end.

Fixpoint first_fit n m a b (backwards : list nat) : outcome :=
  match backwards with
  | [] => []
  | j :: earlier => let y := first_fit n m a b earlier in if fits n m a b j y then j :: y else y
  end.

Definition greedy n m a b : verifier := fun w => first_fit n m a b (lightest_first w n).

(** ** The order *)

Definition rising (w : vector) := StronglySorted (fun j k => j <> k /\ w j <= w k).

Lemma in_ranked w j order k : In k (ranked w j order) <-> j = k \/ In k order.
Proof. induction order as [|i rest IH]; cbn [ranked]; cases; cbn [In] in *; tauto. Qed.

Lemma ranked_rises w j order : ~ In j order -> rising w order -> rising w (ranked w j order).
Proof.
  intros new sorted. induction sorted as [|k rest sorted IH lightest]; cbn [ranked]; [repeat constructor|].
  cbn [In] in new. cases; constructor; try (now constructor); try (apply IH; tauto);
    rewrite Forall_forall in *.
  - intros i [<- | later]; [intuition|]. destruct (lightest i later). split; [intros <-; tauto | lra].
  - intros i [<- | later]%in_ranked; auto. split; [tauto | lra].
Qed.

Lemma in_lightest_first w n k : In k (lightest_first w n) <-> (k < n)%nat /\ 0 < w k.
Proof.
  induction n as [|j IH]; cbn [lightest_first]; [cbn; lia|].
  cases; rewrite ?in_ranked, IH; destruct (Nat.eq_dec j k) as [->|]; intuition (lia || lra).
Qed.

Lemma lightest_first_rises w n : rising w (lightest_first w n).
Proof.
  induction n as [|j IH]; cbn [lightest_first]; [constructor|]. cases; trivial.
  apply ranked_rises; trivial. rewrite in_lightest_first. lia.
Qed.

(** ** The pass *)

Section Greedy.
Variables (n m : nat) (a : nat -> nat -> nat) (b : nat -> nat) (k : Q) (w : vector).
Hypotheses (Hk : 1 <= k) (zero_one : forall i j, (a i j <= 1)%nat).
Hypothesis sparse : forall j, (j < n)%nat -> sum m (fun i => a i j) <= k.

Notation X := (rows n m a b).
Notation taken := (first_fit n m a b).
Notation size G := (dot n (fun _ => 1) (point G)).

Definition in_order (P : list nat) := rising w P /\ forall j, In j P -> (j < n)%nat /\ 0 < w j.

Lemma taken_was_tried P j : In j (taken P) -> In j P.
Proof. induction P as [|i P IH]; cbn [first_fit]; [|destruct (fits _ _ _ _ _ _)]; cbn [In]; tauto. Qed.

Lemma in_order_cons j P : in_order (j :: P) ->
  in_order P /\ (j < n)%nat /\ point P j == 0 /\ point (taken P) j == 0.
Proof.
  intros [[sorted lightest]%StronglySorted_inv members]. rewrite Forall_forall in lightest.
  assert (~ In j P) by now intros [? _]%lightest.
  split; [split; auto using in_cons|]. split; [apply members, in_eq|]. 
  split; apply point_absent; [trivial | now intros ?%taken_was_tried].
Qed.

Lemma taken_is_feasible P : in_order P -> X (point (taken P)).
Proof.
  induction P as [|j P IH]; cbn [first_fit]; [auto using nothing_is_feasible|].
  intros (? & ? & _ & ?)%in_order_cons. destruct (fits _ _ _ _ _ _) eqn:?; auto using fitting_is_feasible.
Qed.

Definition covered (G : outcome) (j : nat) :=
  In j G \/ exists i, (i < m)%nat /\ a i j = 1%nat /\ b i <= load n a i G.

Lemma tried_is_covered P j : in_order P -> In j P -> covered (taken P) j.
Proof.
  induction P as [|last P IH]; [easy|]. intros (HP & Hlast & _ & absent)%in_order_cons tried.
  cbn [first_fit]. destruct (fits _ _ _ _ _ _) eqn:fit, tried as [<- | tried]; auto.
  - left. apply in_eq.
  - destruct (IH HP tried) as [? | (i & ? & ? & full)]; [left; now apply in_cons | right; exists i].
    unfold load in *. rewrite dot_cons by trivial. pose proof (nat_nonnegative (a i last)). intuition lra.
  - destruct (blocking_row n m a b last _ (taken_is_feasible P HP) fit) as (i & ? & ? & full).
    assert (one : a i last = 1%nat) by (specialize (zero_one i last); lia).
    right. exists i. rewrite one in *. change (Q_of_nat 1) with 1 in full. intuition lra.
Qed.

(** Weak duality: price each full row at 1. A variable of G in no full row pays for itself. *)
Lemma covered_are_few P G x : X x -> (forall j, In j P -> covered G j) -> dot n x (point P) <= k * size G.
Proof.
  intros (sign & cube & capacities) cover.
  set (full i := if Qle_bool (b i) (load n a i G) then 1 else 0).
  set (degree j := sum m (fun i => full i * a i j)).
  assert (terms : forall j, nonnegative m (fun i => full i * a i j)).
  { intros j i _. pose proof (nat_nonnegative (a i j)). unfold full. cases; lra. }
  assert (by_rows : forall u, dot n degree u == sum m (fun i => full i * dot n (fun j => a i j) u)).
  { intros u. transitivity (sum n (fun j => sum m (fun i => u j * (full i * a i j)))).
    - apply sum_eq. intros j _. rewrite sum_scale. apply Qmult_comm.
    - rewrite sum_swap. apply sum_eq. intros i _. termwise. ring. }
  assert (duality : dot n degree x <= dot n degree (point G)).
  { rewrite !by_rows. apply sum_le. intros i Hi. specialize (capacities i Hi).
    unfold full, load. cases; lra. }
  enough (dot n x (point P) + dot n degree (point G) <= k * size G + dot n degree x) by lra.
  unfold dot. rewrite <- sum_scale, <- !sum_plus. apply sum_le. intros j Hj.
  assert (0 <= x j <= 1) by (split; auto). assert (0 <= degree j) by apply sum_nonnegative, terms.
  assert (degree j <= k).
  { rewrite <- (sparse j Hj). apply sum_le. intros i _.
    pose proof (nat_nonnegative (a i j)). unfold full. cases; lra. }
  pose proof (point_range G j). destruct (in_dec Nat.eq_dec j P) as [tried | untried].
  - rewrite (point_present _ _ tried).
    destruct (cover j tried) as [->%point_present | (i & Hi & one & is_full)].
    + destruct (Qlt_le_dec (degree j) 1); nra.
    + pose proof (term_le_sum m _ i (terms j) Hi : full i * a i j <= degree j) as hit.
      unfold full in hit. rewrite one, (proj2 (Qle_bool_iff _ _) is_full) in hit.
      change (Q_of_nat 1) with 1 in hit. nra.
  - rewrite (point_absent _ _ untried). nra.
Qed.

(** Summing by parts: the weighted surplus is at least the plain one, times any floor under the weights. *)
Lemma weighted_surplus x P : X x -> in_order P -> forall floor, (forall j, In j P -> floor <= w j) ->
  floor * (k * size (taken P) - dot n x (point P)) <=
  k * dot n w (point (taken P)) - dot n (fun j => w j * x j) (point P).
Proof.
  intros Hx. induction P as [|j P IH]; intros HP floor under; [cbn [first_fit]; rewrite !dot_nil; lra|].
  pose proof (covered_are_few _ _ x Hx (fun i => tried_is_covered _ i HP)) as few.
  apply Qle_trans with (w j * (k * size (taken (j :: P)) - dot n x (point (j :: P)))).
  { specialize (under j (in_eq _ _)). nra. }
  destruct (in_order_cons j P HP) as (HP' & Hj & new & absent).
  destruct HP as [[_ lightest]%StronglySorted_inv _]. rewrite Forall_forall in lightest.
  specialize (IH HP' (w j) (fun i later => proj2 (lightest i later))).
  cbn [first_fit]. destruct (fits _ _ _ _ _ _); rewrite !dot_cons by trivial; lra.
Qed.

End Greedy.

Theorem greedy_verifies : Statements.greedy_verifies greedy.
Proof.
  intros n m a b k Hk zero_one sparse. split; [apply rows_are_packing|]. split; trivial. intros w Hw.
  assert (order : in_order n w (lightest_first w n))
    by (split; [apply lightest_first_rises | apply in_lightest_first]).
  split; [now apply (taken_is_feasible n m a b w)|]. intros x Hx.
  assert (surplus := weighted_surplus n m a b k w Hk zero_one sparse x _ Hx order 0
                       (fun j tried => Qlt_le_weak _ _ (proj2 (proj2 order j tried)))).
  enough (dot n w x == dot n (fun j => w j * x j) (point (lightest_first w n))) by (unfold greedy; lra).
  apply sum_eq. intros j Hj. specialize (Hw j Hj). cbv beta in Hw. destruct (Qlt_le_dec 0 (w j)).
  - rewrite point_present by now apply in_lightest_first. ring.
  - assert (w j == 0) as -> by lra. ring.
Qed.
