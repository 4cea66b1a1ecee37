(** Theorem 1: after i iterations |μ|² <= d/(i+1), so Algorithm 1 ends within ⌈d²/ε²⌉ - 1 of them.

    d is n, or for [Clipped] the size of t's support. One argument serves all methods: the step is searched
    from c = t - μ, which is σ, or for [Clipped] min(σ, t). *)
From Refimpl Require Import Formulas Basics.Lotteries Basics.Loops.
From Refimpl Require Import Paper.Lemma1 Paper.LineSearch Paper.Rounding Paper.Algorithm1.

Lemma recurrence_solved d i before after : 0 < d -> 0 <= i -> 0 <= before ->
  (i + 1) * before <= d -> 0 <= recurrence_slack d before after -> (i + 1 + 1) * after <= d.
Proof. unfold recurrence_slack. intros. apply (Qmult_le_l _ _ (d + before)); nra. Qed.

Lemma below_the_ceiling i q : inject_Z i < q -> (i < Qceiling q)%Z.
Proof. intros. rewrite Zlt_Qlt. pose proof (Qle_ceiling q). lra. Qed.

Lemma enough_iterations_is d eps : Qceiling (enough_iterations d eps) = (Qceiling (d ^ 2 / eps ^ 2) - 1)%Z.
Proof.
  unfold enough_iterations. generalize (d ^ 2 / eps ^ 2). intros q.
  enough (Qceiling q - 1 - 1 < Qceiling (q - 1) /\ Qceiling (q - 1) < Qceiling q)%Z by lia.
  pose proof (Qceiling_lt q) as H. pose proof (Qceiling_lt (q - 1)) as H'.
  split; apply below_the_ceiling; unfold Z.sub in *; rewrite ?inject_Z_plus in *;
    change (inject_Z (- (1))) with (- (1)) in *; lra.
Qed.

Section Theorem1.
Variables (how : method) (n : nat) (X : polytope) (A : verifier) (alpha : Q) (x_star : vector) (eps : Q).
Hypotheses (HX : packing n X) (Hx : X x_star) (HA : verifies n X A alpha) (Heps : 0 < eps).

Notation t := (over x_star alpha).
Notation d := (dimension how n t).
Notation mu := (residual how t).
Notation x l := (sample how (extend n A) (mu l)).

Lemma target_range k : (k < n)%nat -> 0 <= t k <= 1.
Proof.
  intros Hk. destruct HA, (proj1 HX _ Hx) as [low high]. specialize (low k Hk). specialize (high k Hk).
  split; [apply div_nonnegative | apply Qle_shift_div_r]; cbv beta in *; lra.
Qed.

Lemma residual_is l k :
  mu l k == match how with Clipped => Qmax 0 (t k - mean l k) | _ => t k - mean l k end.
Proof. unfold residual. rewrite Qred_correct. destruct how; now rewrite ?positive_part_is_max. Qed.

(** 1 at the d coordinates that play a part, and 0 at the others. *)
Definition counted (k : nat) : Q := match how with Clipped => if Qeq_bool (t k) 0 then 0 else 1 | _ => 1 end.

Lemma dimension_is : d == norm2 n counted.
Proof.
  unfold dimension, counted, support, norm2, dot. destruct how; rewrite ?sum_const; try ring.
  apply sum_eq. intros k _. now cases.
Qed.

Lemma residual_is_short l : distribution X l -> norm2 n (mu l) <= d.
Proof.
  intros Hl. rewrite dimension_is. termwise. pose proof (target_range k Hk). pose proof (mean_range X l k Hl).
  rewrite residual_is. unfold counted. destruct how; cases; nra.
Qed.

(** |x - c|² <= d, since both points lie in the unit cube. *)
Lemma segment_is_short l : distribution X l -> let g := minus (point (x l)) t in
  norm2 n (mu l) + 2 * dot n (mu l) g + norm2 n g <= d.
Proof.
  intros Hl g. rewrite dimension_is. termwise. unfold g, minus.
  pose proof (target_range k Hk). pose proof (mean_range X l k Hl). pose proof (residual_is l k) as E.
  pose proof (point_range (extend n A (mu l)) k). revert E. unfold counted, sample.
  destruct how; rewrite ?point_filter; cases; intros E; try lra; rewrite E; nra.
Qed.

(** The hyperplane through t, orthogonal to μ, has x on its far side. *)
Lemma separation l : X (point (x l)) /\ 0 <= dot n (mu l) (minus (point (x l)) t).
Proof.
  destruct (lemma_1 n X A alpha HX HA (mu l)) as [feasible guarantee]. specialize (guarantee _ Hx). split.
  - unfold sample. destruct how; trivial. now apply (filter_is_feasible n X).
  - assert (same : dot n (mu l) (point (x l)) == dot n (mu l) (point (extend n A (mu l)))).
    { termwise. unfold sample. destruct how; rewrite ?point_filter; cases; nra. }
    rewrite dot_minus, dot_over, same. destruct HA as [Halpha _].
    assert (dot n (mu l) x_star / alpha <= dot n (mu l) (point (extend n A (mu l))))
      by (apply Qle_shift_div_r; lra).
    unfold Qdiv in *. lra.
Qed.

Lemma still_far l : distribution X l -> near_enough how n eps (mu l) = false -> eps ^ 2 < d * norm2 n (mu l).
Proof.
  intros Hl. pose proof (cauchy_schwarz n counted (mu l)) as schwarz. rewrite <- dimension_is in schwarz.
  assert (L1 : how = Clipped -> dot n counted (mu l) == sum n (mu l)).
  { intros E. termwise. pose proof (mean_range X l k Hl). rewrite residual_is.
    unfold counted. rewrite E. cases; lra. }
  unfold near_enough, precision_slack, dimension in *. destruct how; cases; try easy; intros _; try lra.
  rewrite L1 in schwarz by trivial. nra.
Qed.

Lemma step_is_a_distribution l y delta : distribution X l -> X (point y) -> 0 <= delta <= 1 ->
  distribution X (add y (1 - delta) (scaled delta l)).
Proof.
  intros [terms one] Hy Hdelta. split.
  - apply terms_add, terms_scaled; trivial; lra.
  - rewrite expect_add, expect_scaled, one. ring.
Qed.

(** The new residual is the one that the line search saw, or for [Clipped] no longer than that. *)
Lemma step_residual l y delta : 0 <= delta ->
  norm2 n (mu (add y (1 - delta) (scaled delta l))) <=
  squared_residual (triangle_of n (mu l) (minus (point y) t)) delta.
Proof.
  intros Hdelta. rewrite squared_residual_is. termwise. set (l' := add _ _ _).
  assert (E : mean l' k == delta * mean l k + (1 - delta) * point y k)
    by (unfold l', mean; now rewrite expect_add, expect_scaled).
  set (seen := delta * _ + _). set (new := mu l' k).
  assert (new == seen \/ new == 0 \/ 0 <= new <= seen) as [-> | [-> | ?]]; [| lra | nra | nra].
  unfold new, seen, minus. rewrite !residual_is. destruct how; cases; nra.
Qed.

Lemma move_is_good l W : distribution X l -> 1 <= W -> 0 < norm2 n (mu l) ->
  let triangle := triangle_of n (mu l) (minus (point (x l)) t) in
  exists move, move_for how n t triangle W = Some move /\ good_move triangle W d move.
Proof.
  intros Hl HW Hmm. pose proof (segment_is_short l Hl) as short. destruct (separation l) as [_ Hmg].
  cbv zeta in *. set (g := minus _ t) in *. pose proof (norm2_nonnegative n g) as Hgg.
  rewrite <- (Qred_correct (norm2 n (mu l))) in Hmm, short.
  rewrite <- (Qred_correct (dot n _ g)) in Hmg, short. rewrite <- (Qred_correct (norm2 n g)) in Hgg, short.
  destruct (rounded_move_is_good _ _ _ W d Hmm Hmg Hgg short HW) as (move & ends & good & _).
  unfold move_for. destruct how; eauto.
  eexists. split; [reflexivity|]. apply best_is_good, exact_move_is_best; trivial.
Qed.

Definition invariant (i : Z) (s : state) :=
  distribution X (lambda s) /\ 1 <= total s /\ i = Z.of_nat (length (calls s)) /\
  (inject_Z i + 1) * norm2 n (mu (lambda s)) <= d /\ (i <= iteration_bound how n t eps)%Z /\
  (length (lambda s) <= length (calls s) + 1)%nat.

Definition finished (result : option (lottery * list (outcome * Q))) := exists l steps,
  result = Some (l, steps) /\ distribution X l /\
  near_enough how n eps (mu l) = true /\ within_bound l steps d eps.

Lemma iteration_keeps i s : invariant i s ->
  leads_to invariant finished (i + 1) (iteration how n (extend n A) t eps s).
Proof.
  destruct s as [l W steps]. unfold invariant, iteration, iteration_bound. rewrite enough_iterations_is.
  cbn [lambda total calls]. intros (Hl & HW & count & short & bound & size).
  destruct (near_enough _ _ _ _) eqn:near.
  { exists l, (rev steps). unfold within_bound. now rewrite rev_length, <- count. }
  apply still_far in near; trivial. pose proof (norm2_nonnegative n (mu l)).
  assert (Hi : 0 <= inject_Z i) by (rewrite count; apply nat_nonnegative).
  assert (Hd : 0 < d) by nra. assert (Hmm : 0 < norm2 n (mu l)) by nra.
  destruct (move_is_good l W Hl HW Hmm) as (move & -> & HW' & range & recurrence).
  cbn [leads_to lambda total calls length]. split; [|repeat split; trivial].
  - apply step_is_a_distribution; trivial. apply separation.
  - lia.
  - rewrite inject_Z_plus. apply recurrence_solved with (before := norm2 n (mu l)); trivial.
    pose proof (step_residual l (x l) _ (proj1 range)) as shorter.
    unfold recurrence_slack in *. rewrite (Qred_correct (norm2 n (mu l))) in recurrence.
    apply (Qmult_le_l _ _ (d + norm2 n (mu l))) in shorter; lra.
  - enough (i + 1 < Qceiling (d ^ 2 / eps ^ 2))%Z by lia.
    apply below_the_ceiling. rewrite inject_Z_plus. change (inject_Z 1) with 1. apply Qlt_shift_div_l; nra.
  - rewrite length_add. pose proof (length_scaled (share W move) l). lia.
Qed.

Lemma algorithm_1_finishes : finished (algorithm_1 how n (extend n A) t eps).
Proof.
  unfold algorithm_1. set (start := Build_state _ _ _).
  assert (origin : distribution X (lambda start)).
  { split; [|reflexivity]. repeat constructor. now apply (origin_is_feasible n X x_star). }
  destruct (while_ends _ _ _ iteration_keeps (iteration_bound how n t eps) start)
    as (result & -> & ?); trivial.
  - split; [trivial | repeat split].
    + cbn. now destruct how.
    + pose proof (residual_is_short _ origin). change (inject_Z 0) with 0. lra.
    + apply Z.le_max_l.
    + reflexivity.
  - intros i s H. apply H.
Qed.

End Theorem1.

Theorem theorem_1 : Statements.theorem_1 extend algorithm_1.
Proof.
  intros how n X A alpha x eps unclipped (HX & Hx & HA & Heps).
  destruct (algorithm_1_finishes how n X A alpha x eps) as (l & steps & ends & Hl & near & bound); trivial.
  exists l, steps. do 2 (split; trivial). split; [|now destruct how].
  assert (E : norm2 n (minus (over x alpha) (mean l)) == norm2 n (residual how (over x alpha) l))
    by (termwise; rewrite residual_is; now destruct how).
  rewrite E. destruct how; try easy; apply Qle_bool_iff in near; unfold precision_slack in near; lra.
Qed.

Theorem theorem_1_clipped : Statements.theorem_1_clipped extend algorithm_1.
Proof.
  intros n X A alpha x eps (HX & Hx & HA & Heps).
  destruct (algorithm_1_finishes Clipped n X A alpha x eps)
    as (l & steps & ends & Hl & near & bound); trivial.
  exists l, steps. do 3 (split; trivial). apply Qle_bool_iff in near. rewrite <- near.
  apply sum_le. intros k _. rewrite residual_is. lra.
Qed.
