(** Every point of the range by order has a lottery, with at most s + 1 outcomes.

    Place the variables last to first, each in outcomes where it still fits. In an outcome that blocks j, the
    rivalries of the variables present sum to at least 1. So j's row of the range leaves a chance x_j free. *)
From Refimpl Require Import Basics.Lotteries Verifiers.Rows.

(** min(1, .) is subadditive. *)
Lemma capped_sum n f : nonnegative n f -> Qmin 1 (sum n f) <= sum n (fun k => Qmin 1 (f k)).
Proof.
  induction n as [|n IH]; intros sign; cbn [sum]; [apply Q.le_min_r|].
  assert (earlier : nonnegative n f) by (intros k Hk; apply sign; lia).
  assert (0 <= f n) by (apply sign; lia). pose proof (sum_nonnegative n f earlier).
  generalize (IH earlier). cases; lra.
Qed.

Section Order.
Variables (n m : nat) (a : nat -> nat -> nat) (b : nat -> nat).
Hypothesis fits_alone : forall i j, (i < m)%nat -> (j < n)%nat -> (a i j <= b i)%nat.

Notation X := (rows n m a b).

Definition free (j : nat) (y : outcome) : Q := if fits n m a b j y then 1 else 0.

Lemma blocked_by_rivals j y : (j < n)%nat -> X (point y) -> 1 <= free j y + dot n (rivalry m a b j) (point y).
Proof.
  intros Hj Hy. set (part k i := if (a i j =? 0)%nat then 0 else a i k / (b i - a i j + 1)).
  assert (room : forall i, (i < m)%nat -> 0 < b i - a i j + 1).
  { intros i Hi. pose proof (proj1 (nat_le _ _) (fits_alone i j Hi Hj)). lra. }
  assert (sign : forall k, nonnegative m (part k)).
  { intros k i Hi. unfold part. cases; [lra|]. auto using div_nonnegative, nat_nonnegative. }
  unfold free. destruct (fits n m a b j y) eqn:fit.
  { enough (0 <= dot n (rivalry m a b j) (point y)) by lra. apply dot_nonnegative; [|apply point_nonnegative].
    intros k _. apply Q.min_glb; [lra | apply sum_nonnegative, sign]. }
  destruct (blocking_row n m a b j y Hy fit) as (i & Hi & used & full).
  assert (blocking : 1 <= dot n (fun k => part k i) (point y)).
  { apply Qle_trans with (/ (b i - a i j + 1) * load n a i y).
    - rewrite Qmult_comm. apply Qle_shift_div_l; auto. lra.
    - unfold load. termwise. unfold part, Qdiv. cases; [easy | lra]. }
  rewrite <- (Q.min_l _ _ blocking) at 1. rewrite Qplus_0_l. unfold dot at 1. rewrite capped_sum.
  - apply sum_le. intros k _. pose proof (term_le_sum m _ i (sign k) Hi).
    change (rivalry m a b j k) with (Qmin 1 (sum m (part k))). unfold point.
    destruct (chooses y k); cases; lra.
  - intros k _. apply Qmult_le_0_compat; [now apply sign | apply point_range].
Qed.

(** Give j the chance [need], in outcomes where it fits. Only the last of them is split. *)
Lemma place j l : (j < n)%nat -> terms_in X l -> mean l j == 0 ->
  forall need, 0 <= need <= expect l (free j) ->
  exists l', terms_in X l' /\ expect l' (fun _ => 1) == expect l (fun _ => 1) /\
    (forall k, mean l' k == if (k =? j)%nat then need else mean l k) /\
    (length l' <= length l + if Qeq_bool need 0 then 0 else 1)%nat.
Proof.
  intros Hj terms. induction terms as [|[y p] l [Hy Hp] terms IH]; intros absent need enough_room;
    destruct (Qeq_bool_spec need 0) as [zero | positive].
  1, 3: eexists; split; [|split; [reflexivity | split; [|lia]]];
    [now constructor | intros k; cases; subst; lra].
  { cbn in enough_room. lra. }
  unfold mean in *. cbn [expect] in *. pose proof (point_range y j).
  assert (0 <= expect l (fun y => point y j))
    by (rewrite <- (expect_zero l); apply (expect_le X); trivial; intros; apply point_range).
  assert (not_here : point y j == 0) by nra. assert (not_later : expect l (fun y => point y j) == 0) by nra.
  unfold free at 1 in enough_room. destruct (fits n m a b j y) eqn:fit.
  - pose proof (fitting_is_feasible n m a b j y Hj not_here fit). destruct (Qlt_le_dec need p).
    + exists ((j :: y, need) :: (y, p - need) :: l). cbn [expect length].
      split; [repeat (constructor; [split; [trivial | lra]|]); trivial|]. split; [lra|]. split; [|lia].
      intros k. rewrite point_cons. cases; subst; nra.
    + destruct (IH not_later (need - p)) as (l' & ? & ? & means & size); [lra|].
      exists ((j :: y, p) :: l'). cbn [expect length]. split; [now constructor|]. split; [lra|].
      split; [|revert size; cases; lia]. intros k. rewrite means, point_cons. cases; lra.
  - destruct (IH not_later need) as (l' & ? & ? & means & size); [lra|].
    exists ((y, p) :: l'). cbn [expect length]. split; [now constructor|]. split; [lra|].
    split; [|revert size; cases; lia]. intros k. rewrite means. cases; subst; nra.
Qed.

Variable x : vector.
Hypothesis in_range : range_by_order n m a b x.

Definition placed_from (j : nat) := exists l, distribution X l /\
  equal n (mean l) (fun k => if (k <? j)%nat then 0 else x k) /\ length l + support j x <= support n x + 1.

Lemma place_one_more j : (j < n)%nat -> placed_from (S j) -> placed_from j.
Proof.
  intros Hj (l & [terms one] & means & size). destruct in_range as [sign range].
  assert (free_enough : x j <= expect l (free j)).
  { assert (average : expect l (fun _ => 1) <=
                      expect l (fun y => 1 * free j y + 1 * dot n (rivalry m a b j) (point y))).
    { apply (expect_le X); trivial. intros y Hy. pose proof (blocked_by_rivals j y Hj Hy). lra. }
    rewrite one, expect_linear, expect_dot in average. specialize (range j Hj).
    rewrite (sum_eq n _ (fun k => rivalry m a b j k * mean l k)) in range; [unfold dot in average; lra|].
    intros k Hk. rewrite (means k Hk). cases; lia || lra. }
  destruct (place j l Hj terms) with (need := x j) as (l' & terms' & total & means' & size'); auto.
  { rewrite (means j Hj). cases; lia || lra. }
  exists l'. split; [split; [trivial | lra] | split].
  - intros k Hk. rewrite means'. pose proof (means k Hk) as E. revert E. cbv beta. cases; subst; lia || lra.
  - apply nat_le in size'. rewrite nat_add in size'. unfold support in *. cbn [sum] in size.
    destruct (Qeq_bool (x j) 0); rewrite ?nat_S, nat_0 in size'; lra.
Qed.

Lemma all_are_placed : placed_from 0.
Proof.
  assert (start : placed_from n).
  { exists [([], 1)]. split; [split; [constructor; [split; [apply nothing_is_feasible|]|]|] | split];
      try easy.
    - intros k Hk. cases; [reflexivity | lia].
    - change (Q_of_nat (length _)) with 1. lra. }
  enough (downwards : forall j, (j <= n)%nat -> placed_from j -> placed_from 0) by now apply (downwards n).
  induction j; auto using place_one_more with arith.
Qed.

End Order.

Theorem order_has_lotteries : Statements.order_has_lotteries.
Proof.
  intros n m a b x fits_alone in_range.
  destruct (all_are_placed n m a b fits_alone x in_range) as (l & ? & ? & size).
  exists l. do 2 (split; trivial). change (support 0 x) with 0 in size. lra.
Qed.
