(** Packing rows with natural numbers, and the test of whether one more variable fits. *)
From Refimpl Require Import Basics.Lotteries.

Section Rows.
Variables (n m : nat) (a : nat -> nat -> nat) (b : nat -> nat).

Definition load (i : nat) (y : outcome) : Q := dot n (fun j => a i j) (point y).

Definition fits (j : nat) (y : outcome) : bool :=
  forallb (fun i => Qle_bool (load i y + a i j) (b i)) (seq 0 m).

Lemma rows_are_packing : packing n (rows n m a b).
Proof.
  split; [now intros x (? & ? & _)|]. intros x y (_ & cube & capacities) Hy smaller. repeat split; trivial.
  - intros k Hk. now rewrite (smaller k Hk), (cube k Hk).
  - intros i Hi. rewrite <- (capacities i Hi). termwise.
    pose proof (smaller k Hk). pose proof (nat_nonnegative (a i k)). nra.
Qed.

Lemma feasible_by_loads y : (forall i, (i < m)%nat -> load i y <= b i) -> rows n m a b (point y).
Proof. repeat split; trivial; intros k _; apply point_range. Qed.

Lemma nothing_is_feasible : rows n m a b (point []).
Proof. apply feasible_by_loads. intros i _. unfold load. rewrite dot_nil. apply nat_nonnegative. Qed.

Lemma fitting_is_feasible j y : (j < n)%nat -> point y j == 0 ->
  fits j y = true -> rows n m a b (point (j :: y)).
Proof.
  intros Hj absent. unfold fits. rewrite forallb_forall. intros room. apply feasible_by_loads. intros i Hi.
  unfold load. rewrite dot_cons by trivial. apply Qle_bool_iff, room, in_seq. lia.
Qed.

Lemma load_is_whole i y : exists whole : nat, load i y == whole.
Proof.
  unfold load, dot. induction n as [|k [whole IH]]; cbn [sum]; [now exists 0%nat|].
  exists (whole + if chooses y k then a i k else 0)%nat. rewrite IH, nat_add. unfold point.
  destruct (chooses y k); rewrite ?nat_0; ring.
Qed.

(** Since all numbers are whole, a row that blocks j would be over by at least 1. *)
Lemma blocking_row j y : rows n m a b (point y) -> fits j y = false ->
  exists i, (i < m)%nat /\ a i j <> 0%nat /\ b i - a i j + 1 <= load i y.
Proof.
  intros (_ & _ & capacities) blocked.
  assert (exists i, In i (seq 0 m) /\ b i < load i y + a i j) as (i & [_ Hi]%in_seq & over).
  { unfold fits in blocked. induction (seq 0 m) as [|i rest IH]; [easy|]. revert blocked. cbn [forallb In].
    cases; [intros (i' & ? & ?)%IH|]; eauto. }
  exists i. specialize (capacities i Hi). fold (load i y) in capacities. repeat split; trivial.
  - intros zero. rewrite zero, nat_0 in over. lra.
  - destruct (load_is_whole i y) as [whole E]. rewrite E, <- nat_add in over.
    apply Qlt_not_le in over. rewrite <- nat_le in over.
    assert (gap : (S (b i) <= whole + a i j)%nat) by lia. rewrite nat_le, nat_S, nat_add in gap. lra.
Qed.

End Rows.
