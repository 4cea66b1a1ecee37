(** Maps from indices, as binary tries. *)
From Coq Require Import List QArith Lqa.
From Refimpl.Checker Require Import Claims Lists Sums.
Import ListNotations.

Inductive trie (A : Type) := Leaf | Node (zero : trie A) (here : option A) (one : trie A).
Arguments Leaf {A}.
Arguments Node {A}.

Section Tries.
  Context {A : Type}.

  Fixpoint lookup (t : trie A) (k : index) : option A :=
    match t, k with
    | Leaf, _ => None
    | Node _ here _, [] => here
    | Node zero _ one, bit :: k => lookup (if bit then one else zero) k
    end.

  Fixpoint update (t : trie A) (k : index) (f : option A -> A) : trie A :=
    match t, k with
    | Leaf, [] => Node Leaf (Some (f None)) Leaf
    | Leaf, false :: k => Node (update Leaf k f) None Leaf
    | Leaf, true :: k => Node Leaf None (update Leaf k f)
    | Node zero here one, [] => Node zero (Some (f here)) one
    | Node zero here one, false :: k => Node (update zero k f) here one
    | Node zero here one, true :: k => Node zero here (update one k f)
    end.

  Definition lookup_or (default : A) (t : trie A) (k : index) : A :=
    match lookup t k with Some a => a | None => default end.

  Definition trie_of (l : list (index * A)) : trie A :=
    fold_left (fun t '(k, a) => update t k (fun _ => a)) l Leaf.

  (** [path] turns an index of [t] into one of the whole trie. *)
  Fixpoint gather (path : index -> index) (t : trie A) (found : list (index * A)) : list (index * A) :=
    match t with
    | Leaf => found
    | Node zero here one =>
        let below :=
          gather (fun k => path (false :: k)) zero (gather (fun k => path (true :: k)) one found) in
        match here with Some a => (path [], a) :: below | None => below end
    end.

  Definition elements (t : trie A) : list (index * A) := gather (fun k => k) t [].

  Lemma lookup_update k f : forall t j,
    lookup (update t k f) j = if index_eq_dec j k then Some (f (lookup t k)) else lookup t j.
  Proof.
    induction k as [|[] k IH]; intros [|zero here one] [|[] j]; destruct index_eq_dec as [same|other];
      try discriminate; try contradiction; try reflexivity;
      cbn [update lookup]; rewrite IH; destruct index_eq_dec; now try congruence.
  Qed.

  Lemma in_gather k a t : forall path found,
    In (k, a) (gather path t found) <-> In (k, a) found \/ exists j, k = path j /\ lookup t j = Some a.
  Proof.
    induction t as [|zero IH0 here one IH1]; intros path found; cbn [gather].
    - split; [auto|]. now intros [|(j & _ & ?)].
    - destruct here as [b|]; cbn [In]; rewrite IH0, IH1; split.
      + intros [[= <- <-]|[[|(j & ? & ?)]|(j & ? & ?)]]; eauto.
      + intros [|([|[] j] & -> & stored)]; cbn in *; eauto 6. left. congruence.
      + intros [[|(j & ? & ?)]|(j & ? & ?)]; eauto.
      + intros [|([|[] j] & -> & stored)]; cbn in *; eauto. discriminate.
  Qed.

  Lemma in_elements t k a : In (k, a) (elements t) <-> lookup t k = Some a.
  Proof. unfold elements. rewrite in_gather. split; [now intros [[]|(j & -> & ?)] | eauto]. Qed.

  Lemma lookup_trie_of l k :
    match lookup (trie_of l) k with Some a => In (k, a) l | None => ~ In k (map fst l) end.
  Proof.
    unfold trie_of. induction l as [|[j b] l IH] using rev_ind; [now cbn|].
    rewrite fold_left_app, map_app. cbn [fold_left map fst]. rewrite lookup_update.
    destruct index_eq_dec as [->|]; [|destruct lookup]; rewrite in_app_iff; cbn; intuition.
  Qed.

  Lemma trie_of_distinct l k a : NoDup (map fst l) -> In (k, a) l -> lookup (trie_of l) k = Some a.
  Proof.
    unfold trie_of. induction l as [|[j b] l IH] using rev_ind; [now cbn|].
    rewrite fold_left_app, map_app, in_app_iff. cbn [fold_left map fst]. rewrite lookup_update.
    intros [distinct fresh]%NoDup_remove. rewrite app_nil_r in *.
    intros [early|[[= -> ->]|[]]]; destruct index_eq_dec as [same|]; try easy; auto.
    subst. now apply (in_map fst) in early.
  Qed.

  (** The sum over the elements, by recursion on the trie. *)
  Let term (f : index * A -> Q) (k : index) (stored : option A) : Q :=
    match stored with Some a => f (k, a) | None => 0 end.

  Fixpoint total (g : index -> option A -> Q) (t : trie A) : Q :=
    match t with
    | Leaf => 0
    | Node zero here one =>
        g [] here + total (fun k => g (false :: k)) zero + total (fun k => g (true :: k)) one
    end.

  Lemma sum_gather f t : forall path found,
    sum (gather path t found) f == total (fun k => term f (path k)) t + sum found f.
  Proof.
    induction t as [|zero IH0 [a|] one IH1]; intros; cbn [gather total term];
      rewrite ?sum_cons, ?IH0, ?IH1; ring.
  Qed.

  Lemma total_update k f : forall t g, (forall j, g j None == 0) ->
    total g (update t k f) == total g t - g k (lookup t k) + g k (Some (f (lookup t k))).
  Proof.
    induction k as [|[] k IH]; intros [|zero here one] g absent; cbn [update total lookup];
      rewrite ?IH by auto; cbn [total lookup]; rewrite ?absent; ring.
  Qed.

  Lemma sum_update t k f h :
    sum (elements (update t k f)) h ==
    sum (elements t) h - match lookup t k with Some a => h (k, a) | None => 0 end + h (k, f (lookup t k)).
  Proof. unfold elements. rewrite !sum_gather, total_update by reflexivity. unfold term at 2 3. ring. Qed.

  (** Of a sum whose terms vanish except at [k], that term remains. *)
  Lemma total_single t : forall k g, (forall j stored, j <> k \/ stored = None -> g j stored == 0) ->
    total g t == g k (lookup t k).
  Proof.
    assert (vanishing : forall t g, (forall j stored, g j stored == 0) -> total g t == 0).
    { clear. induction t as [|zero IH0 here one IH1]; intros g none; cbn; [reflexivity|].
      now rewrite none, IH0, IH1. }
    induction t as [|zero IH0 here one IH1]; intros k g only; [symmetry; auto|].
    destruct k as [|[] k]; cbn [total lookup].
    - rewrite !vanishing by (intros; apply only; now left). ring.
    - rewrite (only []), (vanishing zero), (IH1 k); try ring; intros; try apply only; intuition congruence.
    - rewrite (only []), (vanishing one), (IH0 k); try ring; intros; try apply only; intuition congruence.
  Qed.

  Lemma sum_single t k h : (forall j a, j <> k -> h (j, a) == 0) ->
    sum (elements t) h == match lookup t k with Some a => h (k, a) | None => 0 end.
  Proof.
    intro only. unfold elements. rewrite sum_gather, sum_nil, (total_single t k); [unfold term; ring|].
    intros j [a|] [|]; cbn; now auto.
  Qed.
End Tries.

(** * For each index, the list of what is filed under it *)

Definition grouped {A} (l : list (index * A)) : trie (list A) :=
  fold_left (fun t '(k, a) =>
    update t k (fun old => a :: match old with Some l => l | None => [] end)) l Leaf.

Lemma sum_grouped {A} (l : list (index * A)) k f :
  sum (lookup_or [] (grouped l) k) f == sum l (fun '(j, a) => delta k j * f a).
Proof.
  unfold grouped, lookup_or. induction l as [|[j a] l IH] using rev_ind; [reflexivity|].
  rewrite fold_left_app, sum_app, <- IH, sum_cons, sum_nil. cbn [fold_left]. rewrite lookup_update.
  destruct index_eq_dec as [->|]; [rewrite delta_same, sum_cons | rewrite delta_other by easy]; ring.
Qed.

(** * A function that is computed at most once for each of the [keys] *)

Definition memo {A} (keys : list index) (f : index -> A) : index -> A :=
  let known := trie_of (map' (fun k => (k, Delay (f k))) keys) in
  fun k => match lookup known k with Some d => force d | None => f k end.

Lemma memo_eq {A} keys (f : index -> A) k : memo keys f k = f k.
Proof.
  unfold memo. rewrite map'_eq. set (l := map _ keys). pose proof (lookup_trie_of l k) as stored.
  destruct lookup; [|reflexivity]. now apply in_map_iff in stored as (j & [= -> <-] & _).
Qed.
