(** The line search of Algorithm 1. With g = x - t, keeping the share δ leaves the residual δμ - (1-δ)g,
    so the triangle mm = <μ, μ>, mg = <μ, g>, gg = <g, g> decides the step. *)
From Refimpl Require Import Formulas Basics.Sums.

Definition triangle_of n (mu g : vector) : Q * Q * Q :=
  (Qred (norm2 n mu), Qred (dot n mu g), Qred (norm2 n g)).

(** λ has whole weights over a total W. A move multiplies them by a scale, and gives x a weight. *)
Definition share (W : Q) (move : Q * Q) : Q := Qred (delta_for (W * fst move) (snd move)).

Definition exact_move (triangle : Q * Q * Q) (W : Q) : Q * Q :=
  let delta := best_delta triangle in
  if Qeq_bool delta 0 then (0, 1)
  else let weight := Qred (weight_for W delta) in (inject_Z (Z.pos (Qden weight)), inject_Z (Qnum weight)).

Definition line_search n (t sigma x : vector) : Q :=
  share 1 (exact_move (triangle_of n (minus t sigma) (minus x t)) 1).

(** What Theorem 1 needs of a move: a share in [0, 1], and the recurrence n/|μ'|² >= n/|μ|² + 1. *)
Definition good_move (triangle : Q * Q * Q) (W n : Q) (move : Q * Q) :=
  let '(mm, _, _) := triangle in
  1 <= total_after W move /\ 0 <= share W move <= 1 /\
  0 <= recurrence_slack n mm (squared_residual triangle (share W move)).

Lemma share_is W scale weight : share W (scale, weight) == W * scale / (W * scale + weight).
Proof. unfold share. now rewrite Qred_correct. Qed.

Lemma total_after_is W scale weight : total_after W (scale, weight) == W * scale + weight.
Proof. unfold total_after. ring. Qed.

Lemma squared_residual_is n mu g delta :
  squared_residual (triangle_of n mu g) delta == norm2 n (fun k => delta * mu k + (delta - 1) * g k).
Proof. rewrite norm2_combination. unfold squared_residual, triangle_of. rewrite !Qred_correct. ring. Qed.

Section Triangle.
Variables mm mg gg : Q.
Hypotheses (Hmm : 0 < mm) (Hmg : 0 <= mg) (Hgg : 0 <= gg).
Notation triangle := (mm, mg, gg).
Notation best := (best_delta triangle).
Notation length2 := (mm + 2 * mg + gg).   (* |x - σ|² *)

Lemma best_delta_range : 0 <= best < 1.
Proof. unfold best_delta. split; [apply div_nonnegative | apply Qlt_shift_div_r]; lra. Qed.

Lemma parabola delta : squared_residual triangle delta ==
  squared_residual triangle best + length2 * ((delta - best) * (delta - best)).
Proof. unfold squared_residual, best_delta. field. lra. Qed.

(** The best share meets the recurrence with mm³/n to spare, which is what rounding spends. *)
Lemma best_slack n : length2 <= n -> mm ^ 3 / n <= recurrence_slack n mm (squared_residual triangle best).
Proof.
  intros Hn. set (r := squared_residual triangle best).
  assert (altitude : r * length2 == mm * gg - mg * mg)
    by (unfold r, squared_residual, best_delta; field; lra).
  clearbody r. assert (mm * mm <= (mm - r) * length2) by nra.
  assert (0 <= mm - r) by nra.
  assert (mm * mm <= (mm - r) * n) by nra.
  unfold recurrence_slack. apply Qle_shift_div_r; nra.
Qed.

Lemma best_is_good W n move : length2 <= n -> 1 <= total_after W move /\ share W move == best ->
  good_move triangle W n move.
Proof.
  intros Hn [total E]. pose proof best_delta_range. split; [|split]; try lra.
  pose proof (best_slack n Hn) as slack.
  assert (0 <= mm ^ 3 / n) by (apply div_nonnegative; nra).
  unfold recurrence_slack in *. rewrite parabola, E. lra.
Qed.

Lemma replacing_is_best W : best == 0 -> 1 <= total_after W (0, 1) /\ share W (0, 1) == best.
Proof. intros ->. rewrite share_is, total_after_is. split; [lra | field]. Qed.

Lemma best_weight T : 0 < T -> ~ best == 0 -> 0 <= weight_for T best /\ T / (T + weight_for T best) == best.
Proof.
  intros. pose proof best_delta_range. unfold weight_for. split; [apply div_nonnegative; nra | field; lra].
Qed.

Lemma exact_move_is_best W : 1 <= W ->
  1 <= total_after W (exact_move triangle W) /\ share W (exact_move triangle W) == best.
Proof.
  intros HW. unfold exact_move. cases; [now apply replacing_is_best|].
  destruct (best_weight W) as [sign E]; try lra. rewrite <- (Qred_correct (weight_for _ _)) in sign, E.
  destruct (Qred _) as [p q]. cbn [Qnum Qden]. rewrite share_is, total_after_is, <- E.
  assert (1 <= inject_Z (Z.pos q)) by (unfold Qle; cbn; lia).
  assert (0 <= inject_Z p) by (unfold Qle in *; cbn in *; lia).
  rewrite (Qmake_Qdiv p q). split; [nra | field; nra].
Qed.

End Triangle.

Theorem line_search_is_best : Statements.line_search_is_best line_search.
Proof.
  intros n t sigma x mu distance Hmm separation. set (g := minus x t).
  assert (distance_is : forall delta, distance delta == squared_residual (triangle_of n mu g) delta).
  { intros. rewrite squared_residual_is. unfold distance. termwise. unfold mu, g, minus. ring. }
  assert (0 < Qred (norm2 n mu)) by now rewrite Qred_correct.
  assert (0 <= Qred (dot n mu g)) by (unfold g; rewrite Qred_correct, dot_minus; lra).
  assert (0 <= Qred (norm2 n g)) by (rewrite Qred_correct; apply norm2_nonnegative).
  assert (E : line_search n t sigma x == best_delta (triangle_of n mu g)) by now apply exact_move_is_best.
  assert (0 <= best_delta (triangle_of n mu g) < 1) by now apply best_delta_range.
  split; [lra|]. intros delta. pose proof (square_nonnegative (delta - best_delta (triangle_of n mu g))).
  rewrite !distance_is. unfold triangle_of in *.
  rewrite parabola with (delta := delta), parabola, E by trivial. nra.
Qed.
