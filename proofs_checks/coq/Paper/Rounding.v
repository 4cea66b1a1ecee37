(** The rounded step: x gets the whole weight nearest the best one, and the weights are refined until
    Theorem 1's recurrence holds. This departs from the paper, whose numbers double in length at each step. *)
From Refimpl Require Import Formulas Basics.Numbers Basics.Loops Paper.LineSearch.

Definition fine_enough (n mm : Q) : Q := n ^ 2 * (n + mm) / mm ^ 3.

Definition refine (triangle : Q * Q * Q) (W n scale : Q) : turn :=
  let '(mm, _, _) := triangle in
  let move := (scale, nearest (weight_for (W * scale) (best_delta triangle))) in
  if Qle_bool 0 (recurrence_slack n mm (squared_residual triangle (share W move)))
  then Done move else Again (scale * REFINEMENT).

Definition rounded_move (triangle : Q * Q * Q) (W n : Q) : option (Q * Q) :=
  let '(mm, _, _) := triangle in
  if Qeq_bool (best_delta triangle) 0 then Some (0, 1)
  else while (refine triangle W n) (Qceiling (fine_enough n mm)) 1.

Lemma nearest_is_near w : 0 <= w -> 0 <= nearest w /\ - (1 # 2) <= nearest w - w <= 1 # 2.
Proof.
  intros. unfold nearest. change (1 / 2) with (1 # 2).
  pose proof (Qfloor_le (w + (1 # 2))). pose proof (Qlt_floor (w + (1 # 2))) as above.
  rewrite inject_Z_plus in above. change (inject_Z 1) with 1 in above. split; [|lra].
  change 0 with (inject_Z (Qfloor 0)). rewrite <- Zle_Qle. apply Qfloor_resp_le. lra.
Qed.

(** Moving the weight by at most 1/2 moves the share by at most 1/(2T). *)
Lemma share_moves_little T w w' : 0 < T -> 0 <= w -> 0 <= w' -> - (1 # 2) <= w' - w <= 1 # 2 ->
  let error := T / (T + w') - T / (T + w) in error * error <= 1 / (2 * T) ^ 2.
Proof.
  intros HT Hw Hw' near error.
  assert (E : error * T == T / (T + w') * (T / (T + w)) * (w - w')) by (unfold error; field; lra).
  assert (share : forall v, 0 <= v -> 0 <= T / (T + v) <= 1)
    by (split; [apply div_nonnegative | apply Qle_shift_div_r]; lra).
  assert (factor : 0 <= T / (T + w') * (T / (T + w)) <= 1) by (apply share in Hw, Hw'; nra).
  assert (small : - (1 # 2) <= error * T <= 1 # 2).
  { rewrite E. revert factor. generalize (T / (T + w') * (T / (T + w))). clear - near. intros. nra. }
  apply Qle_shift_div_l; clearbody error; clear - HT small; nra.
Qed.

Section Triangle.
Variables mm mg gg W n : Q.
Hypotheses (Hmm : 0 < mm) (Hmg : 0 <= mg) (Hgg : 0 <= gg) (Hn : mm + 2 * mg + gg <= n) (HW : 1 <= W).
Notation triangle := (mm, mg, gg).
Notation best := (best_delta triangle).

Lemma rounded_step scale : 1 <= scale -> ~ best == 0 ->
  let move := (scale, nearest (weight_for (W * scale) best)) in
  1 <= total_after W move /\ 0 <= share W move <= 1 /\
  rounding_room n mm (W * scale) <= recurrence_slack n mm (squared_residual triangle (share W move)).
Proof.
  intros Hscale nonzero. assert (HT : 1 <= W * scale) by nra.
  destruct (best_weight mm mg gg Hmm Hmg Hgg (W * scale)) as [sign is_best]; try lra.
  destruct (nearest_is_near _ sign) as [sign' near].
  pose proof (share_moves_little (W * scale) _ _ ltac:(lra) sign sign' near) as error.
  cbv zeta in *. rewrite is_best, <- share_is in error. split; [|split].
  - rewrite total_after_is. lra.
  - rewrite share_is. split; [apply div_nonnegative | apply Qle_shift_div_r]; lra.
  - pose proof (best_slack mm mg gg Hmm Hmg Hgg n Hn) as spare.
    unfold recurrence_slack in *. rewrite parabola by trivial.
    set (e := share W _ - best) in *. set (most := 1 / _) in error.
    assert (room : rounding_room n mm (W * scale) == mm ^ 3 / n - (n + mm) * (n * most))
      by (unfold rounding_room, most; field; lra).
    pose proof (square_nonnegative e) as square. clearbody e most.
    assert (spent : (mm + 2 * mg + gg) * (e * e) <= n * most) by (apply Qmult_le_compat_nonneg; lra).
    apply (Qmult_le_l _ _ (n + mm)) in spent; lra.
Qed.

Lemma no_room T : 0 < T -> rounding_room n mm T < 0 -> (2 * T) ^ 2 < fine_enough n mm.
Proof.
  intros HT none. apply Qlt_shift_div_l; [apply cube_positive; lra|].
  assert (E : rounding_room n mm T * (n * (2 * T) ^ 2) == (2 * T) ^ 2 * mm ^ 3 - n ^ 2 * (n + mm))
    by (unfold rounding_room; field; lra).
  assert (positive : 0 < n * (2 * T) ^ 2) by (apply Qmult_lt_0_compat; nra).
  apply (Qmult_lt_r _ _ _ positive) in none. lra.
Qed.

Definition modest (scale : Q) := scale <= 1 \/ (W * scale) ^ 2 < fine_enough n mm.

Lemma rounded_move_is_good :
  exists move, rounded_move triangle W n = Some move /\ good_move triangle W n move /\ modest (fst move).
Proof.
  unfold rounded_move. destruct (Qeq_bool_spec best 0) as [zero | nonzero].
  { exists (0, 1). split; [easy|]. split; [|now left]. apply best_is_good, replacing_is_best; trivial. }
  apply while_ends with (invariant := fun i scale => 1 <= scale /\ inject_Z i + 1 <= scale /\ modest scale).
  - intros i scale (Hscale & Hi & size).
    destruct (rounded_step scale Hscale nonzero) as (total & range & room).
    unfold refine. cases; cbn [leads_to]; [easy|].
    rewrite inject_Z_plus. change (inject_Z 1) with 1. unfold REFINEMENT. repeat split; try lra.
    right. assert ((2 * (W * scale)) ^ 2 < fine_enough n mm) by (apply no_room; [nra | lra]). lra.
  - repeat split; now try left.
  - intros i scale (Hscale & Hi & size). rewrite Zle_Qle, <- Qle_ceiling.
    assert (0 <= fine_enough n mm) by (apply div_nonnegative; [nra | apply cube_positive; lra]).
    assert (scale <= W * scale) by nra. destruct size; nra.
Qed.

End Triangle.

Theorem rounding_ends : Statements.rounding_ends rounded_move.
Proof.
  intros mm mg gg W n ? ? ? ? ?.
  destruct (rounded_move_is_good mm mg gg W n) as ([scale weight] & ends & _ & size); eauto.
Qed.
