(** Rationals: the imports, tactics and small facts that every proof shares. *)
From Coq Require Export Bool QArith Qabs Qminmax Qround Lqa Lia List.
From Refimpl Require Export Statements.
Export ListNotations.

(** So that [rewrite] follows inequalities too. *)
#[export] Instance Qle_preorder : PreOrder Qle :=
  {| PreOrder_Reflexive := Qle_refl; PreOrder_Transitive := Qle_trans |}.

Lemma Qle_bool_spec a b : BoolSpec (a <= b) (b < a) (Qle_bool a b).
Proof.
  destruct (Qle_bool a b) eqn:E; constructor.
  - now apply Qle_bool_iff.
  - apply Qnot_le_lt. rewrite <- Qle_bool_iff. congruence.
Qed.

Lemma Qeq_bool_spec a b : BoolSpec (a == b) (~ a == b) (Qeq_bool a b).
Proof. destruct (Qeq_bool a b) eqn:E; constructor; auto using Qeq_bool_eq, Qeq_bool_neq. Qed.

(** Split the goal at each comparison in it. *)
Ltac cases := repeat (match goal with
  | |- context [Qle_bool ?a ?b] => destruct (Qle_bool_spec a b)
  | |- context [Qeq_bool ?a ?b] => destruct (Qeq_bool_spec a b)
  | |- context [Nat.eqb ?a ?b] => destruct (Nat.eqb_spec a b)
  | |- context [Nat.ltb ?a ?b] => destruct (Nat.ltb_spec a b)
  | |- context [Qmax ?a ?b] => destruct (Q.max_spec a b) as [[? ->] | [? ->]]
  | |- context [Qmin ?a ?b] => destruct (Q.min_spec a b) as [[? ->] | [? ->]]
  end; cbn [negb andb orb]).

Lemma square_nonnegative a : 0 <= a * a.
Proof. nra. Qed.

Lemma cube_positive a : 0 < a -> 0 < a ^ 3.
Proof. intros. assert (0 < a * a) by nra. nra. Qed.

Lemma div_nonnegative a b : 0 <= a -> 0 < b -> 0 <= a / b.
Proof. intros. apply Qle_shift_div_l; lra. Qed.

Lemma nat_0 : Q_of_nat 0 == 0.
Proof. reflexivity. Qed.

Lemma nat_add a b : Q_of_nat (a + b) == a + b.
Proof. unfold Q_of_nat. now rewrite Nat2Z.inj_add, inject_Z_plus. Qed.

Lemma nat_S k : Q_of_nat (S k) == k + 1.
Proof. now rewrite <- Nat.add_1_r, nat_add. Qed.

Lemma nat_le (a b : nat) : (a <= b)%nat <-> a <= b.
Proof. unfold Q_of_nat. rewrite <- Zle_Qle. lia. Qed.

Lemma nat_nonnegative (k : nat) : 0 <= k.
Proof. apply (nat_le 0 k). lia. Qed.
