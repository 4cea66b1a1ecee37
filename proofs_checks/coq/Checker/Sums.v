(** Finite sums, and the inner product of a sparse vector with a point. *)
From Coq Require Import List QArith Lqa.
From Refimpl.Checker Require Import Claims Lists.
Import ListNotations.

Lemma sum_cons {A} (a : A) l f : sum (a :: l) f = f a + sum l f.
Proof. reflexivity. Qed.

Lemma sum_nil {A} (f : A -> Q) : sum [] f = 0.
Proof. reflexivity. Qed.

Lemma sum_ext {A} (l : list A) f g : (forall a, f a == g a) -> sum l f == sum l g.
Proof. intro same. induction l as [|a l IH]; [reflexivity|]. now rewrite !sum_cons, IH, same. Qed.

Lemma sum_app {A} (l m : list A) f : sum (l ++ m) f == sum l f + sum m f.
Proof. induction l as [|a l IH]; cbn [app]; rewrite ?sum_nil, ?sum_cons; lra. Qed.

Lemma sum_map {A B} (g : A -> B) l f : sum (map g l) f = sum l (fun a => f (g a)).
Proof. induction l as [|a l IH]; [reflexivity|]. cbn [map]. now rewrite !sum_cons, IH. Qed.

Lemma sum_flat_map {A B} (g : A -> list B) l f : sum (flat_map g l) f == sum l (fun a => sum (g a) f).
Proof. induction l as [|a l IH]; [reflexivity|]. cbn [flat_map]. now rewrite sum_app, IH. Qed.

Lemma sum_zero {A} (l : list A) : sum l (fun _ => 0) == 0.
Proof. induction l; rewrite ?sum_nil, ?sum_cons; lra. Qed.

Lemma sum_plus {A} (l : list A) f g : sum l (fun a => f a + g a) == sum l f + sum l g.
Proof. induction l; rewrite ?sum_nil, ?sum_cons; lra. Qed.

Lemma sum_times {A} (l : list A) f c : sum l (fun a => f a * c) == sum l f * c.
Proof. induction l; rewrite ?sum_nil, ?sum_cons; lra. Qed.

Lemma delta_same j : delta j j = 1.
Proof. unfold delta. now destruct list_eq_dec. Qed.

Lemma delta_other j k : j <> k -> delta j k = 0.
Proof. unfold delta. now destruct list_eq_dec. Qed.

Definition index_eq_dec : forall j k : index, {j = k} + {j <> k} := list_eq_dec Bool.bool_dec.

Lemma delta_comm j k : delta j k = delta k j.
Proof. destruct (index_eq_dec j k) as [->|]; [reflexivity|]. now rewrite !delta_other by auto. Qed.

Lemma dot_nil x : dot [] x = 0.
Proof. reflexivity. Qed.

Lemma dot_cons j q a x : dot ((j, q) :: a) x = q * x j + dot a x.
Proof. reflexivity. Qed.

Lemma entry_nil k : entry [] k = 0.
Proof. reflexivity. Qed.

Lemma entry_cons j q a k : entry ((j, q) :: a) k = q * delta k j + entry a k.
Proof. reflexivity. Qed.

Lemma dot_ext a x y : (forall j, x j == y j) -> dot a x == dot a y.
Proof. intro same. apply sum_ext. intros [j q]. now rewrite same. Qed.

Lemma dot_plus a x y : dot a (fun j => x j + y j) == dot a x + dot a y.
Proof. unfold dot. rewrite <- sum_plus. apply sum_ext. intros [j q]. ring. Qed.

Lemma dot_entry a b : dot a (entry b) == dot b (entry a).
Proof.
  induction a as [|[j q] a IH].
  - symmetry. rewrite dot_nil, <- (sum_zero b). apply sum_ext. intros [k p]. rewrite entry_nil. ring.
  - rewrite dot_cons, IH, Qmult_comm. unfold entry at 1, dot. rewrite <- sum_times, <- sum_plus.
    apply sum_ext. intros [k p]. rewrite entry_cons, (delta_comm j k). ring.
Qed.

Lemma entry_absent a j : ~ In j (map fst a) -> entry a j == 0.
Proof.
  induction a as [|[k q] a IH]; cbn [map In fst]; intro absent; [reflexivity|].
  rewrite entry_cons, IH, delta_other by intuition. ring.
Qed.

Definition negated (a : vector) : vector := map' (fun '(j, q) => (j, - q)) a.

Lemma dot_negated a x : dot (negated a) x == - dot a x.
Proof.
  unfold negated. rewrite map'_eq. induction a as [|[j q] a IH]; [reflexivity|].
  cbn [map]. rewrite !dot_cons. lra.
Qed.

Definition ones (chosen : list index) : vector := map' (fun j => (j, 1)) chosen.

Lemma entry_ones chosen : entry (ones chosen) = indicator chosen.
Proof. unfold ones. now rewrite map'_eq. Qed.
