(** List functions whose extracted code needs no stack, so that a list may have millions of entries. *)
From Coq Require Import List Lia.
From Refimpl.Checker Require Import Claims.
Import ListNotations.

Definition flat_map' {A B} (f : A -> list B) (l : list A) : list B :=
  rev' (fold_left (fun done a => rev_append (f a) done) l []).
Definition map' {A B} (f : A -> B) := flat_map' (fun a => [f a]).
Definition filter' {A} (keep : A -> bool) := flat_map' (fun a => if keep a then [a] else []).

Lemma flat_map'_eq {A B} (f : A -> list B) l : flat_map' f l = flat_map f l.
Proof.
  unfold flat_map', rev'. rewrite <- rev_alt.
  change (flat_map f l) with (rev [] ++ flat_map f l). generalize (@nil B).
  induction l as [|a l IH]; intro done; cbn; [now rewrite app_nil_r|].
  now rewrite IH, rev_append_rev, rev_app_distr, rev_involutive, app_assoc.
Qed.

Lemma map'_eq {A B} (f : A -> B) l : map' f l = map f l.
Proof. unfold map'. rewrite flat_map'_eq. induction l; cbn; congruence. Qed.

Lemma filter'_eq {A} (keep : A -> bool) l : filter' keep l = filter keep l.
Proof.
  unfold filter'. rewrite flat_map'_eq.
  induction l as [|a l IH]; cbn; [|destruct (keep a); cbn]; congruence.
Qed.

(** * Numbering. With 0 for false and 1 for true, the indices run [], [0], [1], [0;0], [1;0], ... *)

Fixpoint next (i : index) : index :=
  match i with [] => [false] | false :: i => true :: i | true :: i => false :: next i end.

Fixpoint number_from {A} (i : index) (l : list A) (done : list (index * A)) : list (index * A) :=
  match l with [] => rev' done | a :: l => number_from (next i) l ((i, a) :: done) end.

Definition numbered {A} (l : list A) : list (index * A) := number_from [] l [].

Fixpoint place (i : index) : nat :=
  match i with [] => 0 | false :: i => 1 + 2 * place i | true :: i => 2 + 2 * place i end.

Lemma place_next i : place (next i) = S (place i).
Proof. induction i as [|[] i IH]; cbn; lia. Qed.

Lemma number_from_spec {A} (l : list A) : forall i done, exists fresh,
  number_from i l done = rev done ++ fresh /\
  map snd fresh = l /\ map place (map fst fresh) = seq (place i) (length l).
Proof.
  induction l as [|a l IH]; intros i done; cbn.
  - exists []. now rewrite app_nil_r, rev_alt.
  - destruct (IH (next i) ((i, a) :: done)) as (fresh & -> & items & places).
    exists ((i, a) :: fresh). cbn. now rewrite <- app_assoc, items, places, place_next.
Qed.

Lemma numbered_spec {A} (l : list A) : map snd (numbered l) = l /\ NoDup (map fst (numbered l)).
Proof.
  unfold numbered. destruct (number_from_spec l [] []) as (fresh & -> & items & places).
  split; [exact items|]. apply (NoDup_map_inv place). cbn. rewrite places. apply seq_NoDup.
Qed.

(** * Merge sort *)

Definition lexically (first : comparison) (second : comparison) : comparison :=
  match first with Eq => second | _ => first end.

Fixpoint compare_lists {A} (compare : A -> A -> comparison) (a b : list A) : comparison :=
  match a, b with
  | [], [] => Eq
  | [], _ => Lt
  | _, [] => Gt
  | x :: a, y :: b => match compare x y with Eq => compare_lists compare a b | other => other end
  end.

Definition compare_indices : index -> index -> comparison := compare_lists Bool.compare.
Definition is_eq (c : comparison) : bool := match c with Eq => true | _ => false end.

Section Sort.
  Context {A : Type} (compare : A -> A -> comparison).

  Fixpoint merge (a : list A) : list A -> list A -> list A :=
    fix merge_a b done :=
      match a, b with
      | [], rest | rest, [] => rev_append done rest
      | x :: a', y :: b' =>
          match compare x y with Gt => merge_a b' (y :: done) | _ => merge a' b (x :: done) end
      end.

  (** The k-th of the [runs] is empty, or sorted and 2^k long. *)
  Fixpoint carry (runs : list (list A)) (run : list A) : list (list A) :=
    match runs with
    | [] => [run]
    | [] :: longer => run :: longer
    | equal :: longer => [] :: carry longer (merge equal run [])
    end.

  Definition sort (l : list A) : list A :=
    fold_left (fun sorted run => merge run sorted []) (fold_left (fun runs a => carry runs [a]) l []) [].

  Lemma in_merge x a : forall b done, In x (merge a b done) <-> In x a \/ In x b \/ In x done.
  Proof.
    induction a as [|y a IHa]; induction b as [|z b IHb]; intro done; cbn [merge];
      try (rewrite rev_append_rev, in_app_iff, <- in_rev; cbn; tauto).
    destruct (compare y z); [rewrite IHa | rewrite IHa | rewrite (IHb (z :: done))]; cbn; tauto.
  Qed.

  Lemma in_carry x runs : forall run, In x (concat (carry runs run)) <-> In x run \/ In x (concat runs).
  Proof.
    induction runs as [|[|y equal] longer IH]; intro run; cbn [carry concat];
      rewrite !in_app_iff, ?IH, ?in_merge; cbn; tauto.
  Qed.

  Lemma in_sort x l : In x (sort l) <-> In x l.
  Proof.
    assert (merged : forall runs sorted,
      In x (fold_left (fun sorted run => merge run sorted []) runs sorted) <->
      In x sorted \/ In x (concat runs)).
    { induction runs as [|run runs IH]; intro; cbn; rewrite ?IH, ?in_merge, ?in_app_iff; cbn; tauto. }
    assert (carried : forall runs,
      In x (concat (fold_left (fun runs a => carry runs [a]) l runs)) <-> In x l \/ In x (concat runs)).
    { induction l as [|a l IH]; intro; cbn; rewrite ?IH, ?in_carry; cbn; tauto. }
    unfold sort. rewrite merged, carried. cbn. tauto.
  Qed.
End Sort.

(** * Work that is put off. A coinductive value is extracted as a lazy one: computed once, if ever. *)

CoInductive delayed (A : Type) := Delay (_ : A).
Arguments Delay {A}.
Definition force {A} (d : delayed A) : A := let (a) := d in a.
