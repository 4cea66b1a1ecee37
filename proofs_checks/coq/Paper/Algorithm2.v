(** Algorithm 2, as in refimpl/paper/algorithm_2.py. Theorem3.v proves it right. *)
From Refimpl Require Import Formulas Basics.Lotteries Basics.Loops.

Definition weakening : Type := nat * outcome * Q.   (* k, y, and the weight that passes to y - e^k *)

(** The paper picks some y with y_k = 1. This picks the last, and returns the terms on either side too. *)
Fixpoint pick (k : nat) (l : lottery) : option (lottery * (outcome * Q) * lottery) :=
  match l with
  | [] => None
  | term :: rest =>
      match pick k rest with
      | Some (before, picked, after) => Some (term :: before, picked, after)
      | None => if chooses (fst term) k then Some ([], term, rest) else None
      end
  end.

Definition weakened (k : nat) (before : lottery) (y : outcome) (weight amount : Q) (after : lottery) :=
  if Qeq_bool amount weight then before ++ (without k y, weight) :: after
  else before ++ (y, Qred (weight - amount)) :: after ++ [(without k y, amount)].

Definition weaken_once (x : vector) (k : nat) (s : lottery * list weakening) : turn :=
  let '(l, steps) := s in
  let surplus := Qred (mean l k - x k) in
  match Qle_bool surplus 0, pick k l with
  | false, Some (before, (y, weight), after) =>
      let amount := moved weight surplus in
      Again (weakened k before y weight amount after, steps ++ [(k, y, amount)])
  | _, _ => Done s
  end.

(** The for loop, over the first [count] coordinates. *)
Fixpoint weaken_first (count : nat) (l : lottery) (x : vector) : option (lottery * list weakening) :=
  match count with
  | O => Some (l, [])
  | S k => match weaken_first k l x with
           | Some s => while (weaken_once x k) (Z.of_nat (length (fst s))) s
           | None => None
           end
  end.

(** Like the Python, this fails past Theorem 3's bound, and collects equal outcomes only at the end. *)
Definition algorithm_2 (n : nat) (l : lottery) (x : vector) : option (lottery * list weakening) :=
  match weaken_first n l x with
  | Some (exact, steps) =>
      if Qle_bool (length steps) (step_bound n (length l)) then Some (merged exact, steps) else None
  | None => None
  end.
