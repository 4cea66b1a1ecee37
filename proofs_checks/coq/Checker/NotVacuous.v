(** The checker is not sound merely by refusing everything, and each of its tests can fail. *)
From Refimpl.Checker Require Import Sound Triangle.

Theorem triangle_is_accepted : is_accepted check.
Proof. repeat apply conj; vm_compute; reflexivity. Qed.

Theorem triangle_corruptions_are_refuted : corruptions_are_refuted check.
Proof. vm_compute. reflexivity. Qed.
