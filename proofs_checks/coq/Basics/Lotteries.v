(** Outcomes and lotteries: the few operations on them, and what each does to an expectation. *)
From Refimpl Require Export Basics.Sums.

(** ** Outcomes *)

Definition those (n : nat) (wanted : nat -> bool) : outcome := filter wanted (seq 0 n).
Definition without (k : nat) (y : outcome) : outcome := filter (fun j => negb (j =? k)%nat) y.

Lemma chooses_In y k : chooses y k = true <-> In k y.
Proof.
  unfold chooses. rewrite existsb_exists. split.
  - now intros (j & ? & ->%Nat.eqb_eq).
  - exists k. now rewrite Nat.eqb_refl.
Qed.

Lemma chooses_filter wanted y k : chooses (filter wanted y) k = chooses y k && wanted k.
Proof. apply eq_true_iff_eq. now rewrite andb_true_iff, !chooses_In, filter_In. Qed.

Lemma point_filter wanted y k : point (filter wanted y) k = if wanted k then point y k else 0.
Proof. unfold point. rewrite chooses_filter. now destruct (chooses y k), (wanted k). Qed.

Lemma point_those n wanted k : (k < n)%nat -> point (those n wanted) k = if wanted k then 1 else 0.
Proof.
  intros. unfold those. rewrite point_filter. unfold point.
  now rewrite (proj2 (chooses_In _ _)) by (apply in_seq; lia).
Qed.

Lemma point_absent y j : ~ In j y -> point y j == 0.
Proof. rewrite <- chooses_In. unfold point. now destruct (chooses y j). Qed.

Lemma point_present y j : In j y -> point y j == 1.
Proof. rewrite <- chooses_In. unfold point. now intros ->. Qed.

Lemma point_nil k : point [] k = 0.
Proof. reflexivity. Qed.

Lemma point_cons j y k : point (j :: y) k = if (k =? j)%nat then 1 else point y k.
Proof. unfold point. cbn. now destruct (k =? j)%nat. Qed.

Lemma point_range y k : 0 <= point y k <= 1.
Proof. unfold point. destruct (chooses y k); lra. Qed.

Lemma point_nonnegative n y : nonnegative n (point y).
Proof. intros k _. apply point_range. Qed.

Lemma dot_nil n u : dot n u (point []) == 0.
Proof. apply sum_zero. intros k _. rewrite point_nil. ring. Qed.

Lemma dot_single n u j : (j < n)%nat -> dot n u (point [j]) == u j.
Proof.
  intros. unfold dot. rewrite (sum_single n _ j); trivial; intros;
    rewrite point_cons, point_nil; cases; lia || lra.
Qed.

Lemma dot_cons n u j y : (j < n)%nat -> point y j == 0 -> dot n u (point (j :: y)) == dot n u (point y) + u j.
Proof.
  intros Hj absent. rewrite <- (dot_single n u j Hj). termwise.
  rewrite !point_cons, point_nil. cases; subst; rewrite ?absent; ring.
Qed.

Lemma part_is_feasible n X x y : packing n X -> X x -> below n (point y) x -> X (point y).
Proof. intros [_ closed] Hx. apply (closed x); auto using point_nonnegative. Qed.

Lemma origin_is_feasible n X x : packing n X -> X x -> X (point []).
Proof. intros HX Hx. apply (part_is_feasible n X x); trivial. now apply HX. Qed.

Lemma filter_is_feasible n X wanted y : packing n X -> X (point y) -> X (point (filter wanted y)).
Proof.
  intros HX Hy. apply (part_is_feasible n X (point y)); trivial.
  intros k _. rewrite point_filter. pose proof (point_range y k). destruct (wanted k); lra.
Qed.

(** ** Expectations *)

Definition terms_in (X : polytope) : lottery -> Prop := Forall (fun '(y, p) => X (point y) /\ 0 < p).

Lemma expect_app l l' f : expect (l ++ l') f == expect l f + expect l' f.
Proof. induction l as [|[y p] l IH]; cbn; lra. Qed.

Lemma expect_eq l f g : (forall y, f y == g y) -> expect l f == expect l g.
Proof. intros H. induction l as [|[y p] l IH]; cbn; now rewrite ?IH, ?H. Qed.

Lemma expect_le X l f g : terms_in X l -> (forall y, X (point y) -> f y <= g y) -> expect l f <= expect l g.
Proof. intros Hl H. induction Hl as [|[y p] l [Hy Hp] _ IH]; cbn; [lra|]. specialize (H y Hy). nra. Qed.

Lemma expect_linear l a f b g : expect l (fun y => a * f y + b * g y) == a * expect l f + b * expect l g.
Proof. induction l as [|[y p] l IH]; cbn; rewrite ?IH; ring. Qed.

Lemma expect_zero l : expect l (fun _ => 0) == 0.
Proof. induction l as [|[y p] l IH]; cbn; lra. Qed.

Lemma expect_dot n u l : expect l (fun y => dot n u (point y)) == dot n u (mean l).
Proof.
  unfold mean. induction l as [|[y p] l IH]; cbn [expect].
  - symmetry. apply dot_nil.
  - rewrite IH. termwise. ring.
Qed.

Lemma mean_range X l k : distribution X l -> 0 <= mean l k <= 1.
Proof.
  intros [Hl total]. split; [rewrite <- (expect_zero l) | rewrite <- total];
    apply (expect_le X); trivial; intros; apply point_range.
Qed.

(** ** Operations. As in the Python, outcomes stay in the order of their first appearance. *)

Definition scaled (c : Q) (l : lottery) : lottery :=
  if Qeq_bool c 0 then [] else map (fun '(y, p) => (y, Qred (c * p))) l.

Fixpoint insert (y : outcome) (p : Q) (l : lottery) : lottery :=
  match l with
  | [] => [(y, Qred p)]
  | (z, q) :: rest =>
      if list_eq_dec Nat.eq_dec y z then (z, Qred (q + p)) :: rest else (z, q) :: insert y p rest
  end.

(** λ + p τ(y). *)
Definition add (y : outcome) (p : Q) (l : lottery) : lottery := if Qeq_bool p 0 then l else insert y p l.

Definition merged (l : lottery) : lottery := fold_left (fun done '(y, p) => add y p done) l [].

Lemma expect_scaled c l f : expect (scaled c l) f == c * expect l f.
Proof.
  unfold scaled. cases; [cbn; nra|].
  induction l as [|[y p] l IH]; cbn [map expect]; rewrite ?IH, ?Qred_correct; ring.
Qed.

Lemma expect_add y p l f : expect (add y p l) f == expect l f + p * f y.
Proof.
  unfold add. cases; [nra|].
  induction l as [|[z q] l IH]; cbn [insert]; [|destruct (list_eq_dec _ y z) as [->|]];
    cbn [expect]; rewrite ?IH, ?Qred_correct; ring.
Qed.

Lemma terms_scaled X c l : 0 <= c -> terms_in X l -> terms_in X (scaled c l).
Proof.
  intros Hc Hl. unfold scaled. cases; [constructor|]. apply Forall_map. revert Hl. apply Forall_impl.
  intros [y p] [Hy Hp]. rewrite Qred_correct. split; [easy | nra].
Qed.

Lemma terms_add (X : polytope) y p l : 0 <= p -> (0 < p -> X (point y)) ->
  terms_in X l -> terms_in X (add y p l).
Proof.
  intros Hp Hy Hl. unfold add. cases; trivial. assert (0 < p) by lra.
  induction Hl as [|[z q] l [Hz Hq] Hl IH]; cbn [insert]; [|destruct (list_eq_dec _ y z)];
    constructor; rewrite ?Qred_correct; auto. split; [easy | lra].
Qed.

Lemma length_scaled c l : (length (scaled c l) <= length l)%nat.
Proof. unfold scaled. cases; rewrite ?map_length; cbn; lia. Qed.

Lemma length_add y p l : (length (add y p l) <= S (length l))%nat.
Proof.
  unfold add. cases; [lia|].
  induction l as [|[z q] l IH]; cbn [insert]; [|destruct (list_eq_dec _ y z)]; cbn [length]; lia.
Qed.

Lemma merged_is_the_same X l : terms_in X l ->
  terms_in X (merged l) /\ (length (merged l) <= length l)%nat /\ forall f, expect (merged l) f == expect l f.
Proof.
  induction l as [|[y p] l IH] using rev_ind; [now cbn|].
  intros [(terms & size & same)%IH [Hy Hp]%Forall_inv]%Forall_app.
  unfold merged. rewrite fold_left_app, app_length. fold (merged l). cbn [fold_left length]. repeat split.
  - apply terms_add; auto. lra.
  - pose proof (length_add y p (merged l)). lia.
  - intros f. rewrite expect_add, expect_app, same. cbn. ring.
Qed.
