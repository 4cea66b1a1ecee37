(** Fast sums of fractions. [Qplus] multiplies the denominators, and [Qred] is too slow to undo that.
    So a gcd is taken as a hint, and what comes of it is checked by multiplication. *)
From Coq Require Import List QArith Lia Lqa.
From Refimpl.Checker Require Import Claims Lists Sums.
Import ListNotations.

(** Nothing is assumed about this function. A wrong one only makes the numbers longer. *)
Class Hint := gcd_hint : Z -> Z -> Z.

Definition is_zero (q : Q) : bool := (Qnum q =? 0)%Z.
Definition is_positive (q : Q) : bool := (0 <? Qnum q)%Z.
Definition at_most (p q : Q) : bool := Qle_bool p q.

Lemma is_zero_spec q : is_zero q = true -> q == 0.
Proof. unfold is_zero, Qeq. cbn. lia. Qed.

Lemma is_positive_spec q : if is_positive q then 0 < q else q <= 0.
Proof. unfold is_positive, Qlt, Qle. cbn. destruct (Z.ltb_spec 0 (Qnum q)); lia. Qed.

Definition mul (p q : Q) : Q := if (Qnum q =? QDen q)%Z then p else p * q.

Lemma mul_eq p q : mul p q == p * q.
Proof.
  unfold mul. destruct (Z.eqb_spec (Qnum q) (QDen q)) as [one|]; [|reflexivity].
  assert (q == 1) as -> by (unfold Qeq; cbn; lia). ring.
Qed.

(** [q] with the denominator [d], if that is a multiple of its own. *)
Definition over (d : positive) (q : Q) : Q :=
  if (Zpos d =? QDen q)%Z then q else
  let k := (Zpos d / QDen q)%Z in if (k * QDen q =? Zpos d)%Z then k * Qnum q # d else q.

Lemma over_eq d q : over d q == q.
Proof.
  unfold over. destruct (_ =? _)%Z; [reflexivity|]. cbv zeta. generalize (Zpos d / QDen q)%Z. intro k.
  destruct (Z.eqb_spec (k * QDen q) (Zpos d)) as [multiple|]; [|reflexivity].
  unfold Qeq. cbn. rewrite <- multiple. ring.
Qed.

Definition add_alike (p q : Q) : Q := if (QDen p =? QDen q)%Z then Qnum p + Qnum q # Qden p else p + q.

Lemma add_alike_eq p q : add_alike p q == p + q.
Proof.
  unfold add_alike. destruct (Z.eqb_spec (QDen p) (QDen q)) as [alike|]; [|reflexivity].
  destruct p as [a d], q as [b e]. injection alike as <-. symmetry. apply Qinv_plus_distr.
Qed.

Section WithHint.
  Context {hint : Hint}.

  Definition lcm_hint (d e : positive) : positive :=
    if (Zpos d =? Zpos e)%Z then d else Z.to_pos (Zpos d * (Zpos e / gcd_hint (Zpos d) (Zpos e))).

  Definition add (p q : Q) : Q :=
    if is_zero q then p else if is_zero p then q else
    let d := lcm_hint (Qden p) (Qden q) in add_alike (over d p) (over d q).

  Lemma add_eq p q : add p q == p + q.
  Proof.
    unfold add. destruct (is_zero q) eqn:q_zero; [apply is_zero_spec in q_zero; lra|].
    destruct (is_zero p) eqn:p_zero; [apply is_zero_spec in p_zero; lra|].
    cbv zeta. now rewrite add_alike_eq, !over_eq.
  Qed.

  Definition sub (p q : Q) : Q := add p (- q).

  Lemma sub_eq p q : sub p q == p - q.
  Proof. apply add_eq. Qed.

  Definition sum' {A} (l : list A) (f : A -> Q) : Q := fold_left (fun s a => add s (f a)) l 0.
  Definition dot' (a : vector) (x : point) : Q := sum' a (fun '(j, q) => mul (x j) q).

  Lemma sum'_eq {A} (l : list A) f : sum' l f == sum l f.
  Proof.
    unfold sum'. rewrite <- (Qplus_0_l (sum l f)). generalize 0.
    induction l as [|a l IH]; intro s; cbn [fold_left]; rewrite ?IH, ?add_eq, ?sum_nil, ?sum_cons; ring.
  Qed.

  Lemma dot'_eq a x : dot' a x == dot a x.
  Proof. unfold dot'. rewrite sum'_eq. apply sum_ext. intros [j q]. rewrite mul_eq. ring. Qed.
End WithHint.
