(** Finite sums, inner products, and the inequality of Cauchy and Schwarz. *)
From Refimpl Require Export Basics.Numbers.

Lemma sum_le n f g : below n f g -> sum n f <= sum n g.
Proof.
  unfold below. induction n as [|n IH]; intros H; cbn [sum]; [lra|].
  apply Qplus_le_compat; auto.
Qed.

Lemma sum_eq n f g : equal n f g -> sum n f == sum n g.
Proof. intros H. apply Qle_antisym; apply sum_le; intros k Hk; rewrite (H k Hk); lra. Qed.

Lemma sum_const n c : sum n (fun _ => c) == n * c.
Proof. induction n as [|n IH]; cbn [sum]; [rewrite nat_0 | rewrite IH, nat_S]; ring. Qed.

Lemma sum_zero n f : equal n f (fun _ => 0) -> sum n f == 0.
Proof. intros H. rewrite (sum_eq _ _ _ H), sum_const. ring. Qed.

Lemma sum_nonnegative n f : nonnegative n f -> 0 <= sum n f.
Proof. intros H. apply sum_le in H. rewrite sum_const in H. lra. Qed.

Lemma sum_plus n f g : sum n (fun k => f k + g k) == sum n f + sum n g.
Proof. induction n; cbn [sum]; lra. Qed.

Lemma sum_scale n c f : sum n (fun k => c * f k) == c * sum n f.
Proof. induction n as [|n IH]; cbn [sum]; rewrite ?IH; ring. Qed.

Lemma sum_swap n m (f : nat -> nat -> Q) :
  sum n (fun j => sum m (fun i => f i j)) == sum m (fun i => sum n (f i)).
Proof.
  induction n as [|n IH]; cbn [sum]; [now rewrite sum_zero | now rewrite IH, sum_plus].
Qed.

Lemma term_le_sum n f k : nonnegative n f -> (k < n)%nat -> f k <= sum n f.
Proof.
  induction n as [|n IH]; intros H Hk; [lia|]. cbn [sum].
  assert (earlier : nonnegative n f) by (intros j Hj; apply H; lia).
  assert (0 <= f n) by (apply H; lia). pose proof (sum_nonnegative n f earlier).
  destruct (Nat.eq_dec k n) as [->|]; [lra|]. assert (f k <= sum n f) by (apply IH; [easy | lia]). lra.
Qed.

Lemma sum_single n f k : (k < n)%nat -> (forall j, j <> k -> f j == 0) -> sum n f == f k.
Proof.
  intros Hk H. induction n as [|n IH]; [lia|]. cbn [sum]. destruct (Nat.eq_dec n k) as [->|].
  - rewrite sum_zero; [ring|]. intros j Hj. apply H. lia.
  - rewrite IH, (H n) by lia. ring.
Qed.

(** Reduce an identity between linear combinations of sums to one coordinate. *)
Ltac termwise :=
  unfold norm2, dot; repeat (rewrite <- sum_scale || rewrite <- sum_plus);
  (apply sum_eq || apply sum_le); intros ?k ?Hk; cbv beta.

Lemma norm2_nonnegative n u : 0 <= norm2 n u.
Proof. apply sum_nonnegative. intros k _. apply square_nonnegative. Qed.

Lemma dot_nonnegative n u v : nonnegative n u -> nonnegative n v -> 0 <= dot n u v.
Proof. intros Hu Hv. apply sum_nonnegative. intros k Hk. now apply Qmult_le_0_compat; auto. Qed.

Lemma dot_plus n u v x : dot n (plus u v) x == dot n u x + dot n v x.
Proof. termwise. unfold plus. ring. Qed.

Lemma dot_minus n u x y : dot n u (minus x y) == dot n u x - dot n u y.
Proof. enough (dot n u (minus x y) + dot n u y == dot n u x) by lra. termwise. unfold minus. ring. Qed.

Lemma dot_over n u x c : dot n u (over x c) == / c * dot n u x.
Proof. termwise. unfold over, Qdiv. ring. Qed.

Lemma norm2_combination n a u b v : norm2 n (fun k => a * u k + b * v k) ==
  a * a * norm2 n u + 2 * a * b * dot n u v + b * b * norm2 n v.
Proof. termwise. ring. Qed.

Theorem cauchy_schwarz n u v : dot n u v * dot n u v <= norm2 n u * norm2 n v.
Proof.
  assert (quadratic : forall a b, 0 <= a * a * norm2 n u + 2 * a * b * dot n u v + b * b * norm2 n v).
  { intros. rewrite <- norm2_combination. apply norm2_nonnegative. }
  pose proof (norm2_nonnegative n u). pose proof (norm2_nonnegative n v).
  set (uu := norm2 n u) in *. set (uv := dot n u v) in *. set (vv := norm2 n v) in *.
  destruct (Qlt_le_dec 0 vv) as [positive | zero].
  - specialize (quadratic vv (- uv)). apply (Qmult_le_l _ _ vv positive). lra.
  - assert (E : vv == 0) by lra. specialize (quadratic uv (- uu - 1)). rewrite E in *. nra.
Qed.
