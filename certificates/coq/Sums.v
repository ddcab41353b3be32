(* Facts about finite sums, products and minima of rationals, and about finite choices. *)
From Coq Require Import List PeanoNat ZArith QArith Qminmax Bool Lia Lqa.
From Coq Require Import Basics Morphisms Permutation RelationClasses.
From Companion Require Import Terms.
Import ListNotations.
Open Scope Q_scope.

(* These let [rewrite] use an inequality. *)
#[export] Instance le_order : PreOrder Qle :=
  {| PreOrder_Reflexive := Qle_refl; PreOrder_Transitive := Qle_trans |}.
#[export] Instance plus_monotone : Proper (Qle ==> Qle ==> Qle) Qplus.
Proof. intros a b ? c d ?. lra. Qed.
#[export] Instance minus_monotone : Proper (Qle ==> Qle --> Qle) Qminus.
Proof. intros a b ? c d H'. unfold Basics.flip in H'. lra. Qed.
#[export] Instance less_monotone : Proper (Qle --> Qle ==> Basics.impl) Qlt.
Proof. intros a b H' c d ? ?. unfold Basics.flip in H'. lra. Qed.

(* Given H : a <= b, [from H] turns the goal a <= c into b <= c. *)
Tactic Notation "from" open_constr(H) := refine (Qle_trans _ _ _ H _).

(* [cases] splits the goal at each comparison of natural numbers, and drops impossible cases. *)
Ltac no_test a := lazymatch a with context [if _ then _ else _] => fail | _ => idtac end.
Ltac cases := repeat (
  match goal with
  | |- context [?a <? ?b] => no_test a; no_test b; destruct (Nat.ltb_spec a b)
  | |- context [?a =? ?b] => no_test a; no_test b; destruct (Nat.eqb_spec a b)
  end; try (exfalso; lia); cbv iota).

Lemma below i n : In i (upto n) <-> (i < n)%nat.
Proof. unfold upto. rewrite in_seq. lia. Qed.

Lemma upto_length n : length (upto n) = n.
Proof. apply seq_length. Qed.

Lemma upto_distinct n : NoDup (upto n).
Proof. apply seq_NoDup. Qed.

Lemma upto_S n : upto (S n) = upto n ++ [n].
Proof. apply seq_S. Qed.

Lemma nth_upto {X} (f : nat -> X) n i d : (i < n)%nat -> nth i (map f (upto n)) d = f i.
Proof.
  intros H. rewrite (nth_indep _ d (f O)) by now rewrite map_length, upto_length.
  unfold upto. now rewrite map_nth, seq_nth.
Qed.

Lemma number_add a b : number (a + b) == number a + number b.
Proof. unfold number. now rewrite Nat2Z.inj_add, inject_Z_plus. Qed.

Lemma number_mul a b : number (a * b) == number a * number b.
Proof. unfold number. now rewrite Nat2Z.inj_mul, inject_Z_mult. Qed.

Lemma number_S n : number (S n) == number n + 1.
Proof. now rewrite <- Nat.add_1_r, number_add. Qed.

Lemma number_le a b : (a <= b)%nat -> number a <= number b.
Proof. intros. unfold number. rewrite <- Zle_Qle. lia. Qed.

Lemma number_nonneg n : 0 <= number n.
Proof. apply (number_le 0). lia. Qed.

Lemma number_positive n : (0 < n)%nat -> 1 <= number n.
Proof. apply (number_le 1). Qed.

(* [count] writes [number] of a sum or product as a sum or product of rationals. *)
Ltac count :=
  rewrite ?number_add, ?number_mul, ?number_add in *;
  change (number 0) with 0 in *; change (number 1) with 1 in *;
  change (number 2) with 2 in *; change (number 3) with 3 in *.

Lemma one_if_range test : 0 <= one_if test <= 1.
Proof. destruct test; simpl; lra. Qed.

Lemma reciprocal q : 0 < q -> 0 < 1 / q /\ q * (1 / q) == 1.
Proof. intros. split; [apply Qlt_shift_div_l; lra | field; lra]. Qed.

Section Lists.
  Context {X : Type}.
  Implicit Types (l : list X) (f g : X -> Q).

  Lemma sum_le l f g : (forall x, In x l -> f x <= g x) -> sum l f <= sum l g.
  Proof. induction l; simpl; intros H; [lra | apply Qplus_le_compat; auto]. Qed.

  Lemma sum_ext l f g : (forall x, In x l -> f x == g x) -> sum l f == sum l g.
  Proof. intros H. apply Qle_antisym; apply sum_le; intros x Hx%H; lra. Qed.

  Lemma sum_add l f g : sum l (fun x => f x + g x) == sum l f + sum l g.
  Proof. induction l; simpl; lra. Qed.

  Lemma sum_sub l f g : sum l (fun x => f x - g x) == sum l f - sum l g.
  Proof. induction l; simpl; lra. Qed.

  Lemma sum_scale l c f : sum l (fun x => c * f x) == c * sum l f.
  Proof. induction l; simpl; [| rewrite IHl]; ring. Qed.

  Lemma sum_const l c : sum l (fun _ => c) == number (length l) * c.
  Proof. induction l; cbn [sum length]; [count | rewrite IHl, number_S]; ring. Qed.

  Lemma sum_zero l f : (forall x, In x l -> f x == 0) -> sum l f == 0.
  Proof. intros H. rewrite (sum_ext _ _ _ H), sum_const. ring. Qed.

  Lemma sum_nonneg l f : (forall x, In x l -> 0 <= f x) -> 0 <= sum l f.
  Proof. intros H%sum_le. rewrite sum_const in H. lra. Qed.

  Lemma sum_app l l' f : sum (l ++ l') f == sum l f + sum l' f.
  Proof. induction l; simpl; lra. Qed.

  Lemma sum_filter test l f : sum (filter test l) f == sum l (fun x => one_if (test x) * f x).
  Proof. induction l; simpl; [| destruct (test a); simpl]; lra. Qed.

  Lemma sum_permutation l l' f : Permutation l l' -> sum l f == sum l' f.
  Proof. induction 1; simpl; lra. Qed.

  Lemma term_le_sum l f a : (forall x, In x l -> 0 <= f x) -> In a l -> f a <= sum l f.
  Proof.
    intros H (front & back & ->)%in_split.
    rewrite <- (sum_permutation _ _ _ (Permutation_middle _ _ _)).
    simpl. enough (0 <= sum (front ++ back) f) by lra. apply sum_nonneg. intros x Hx. apply H.
    rewrite in_app_iff in *. simpl. tauto.
  Qed.

  Lemma all_or_one l (P R : X -> Prop) : (forall x, In x l -> P x \/ R x) ->
    (forall x, In x l -> P x) \/ exists x, In x l /\ R x.
  Proof.
    induction l as [| a l IH]; simpl; intros H; [now left |].
    destruct IH as [All | (x & ? & ?)]; [auto | | eauto].
    destruct (H a); [auto | | eauto]. left. intros x [<- |]; auto.
  Qed.

  Lemma sum_lt l f g : sum l f < sum l g -> exists x, In x l /\ f x < g x.
  Proof.
    intros H. destruct (all_or_one l (fun x => g x <= f x) (fun x => f x < g x)) as [A%sum_le |];
      [| lra | easy].
    intros x _. destruct (Qlt_le_dec (f x) (g x)); auto.
  Qed.

  Lemma sum_only l f a : NoDup l -> In a l -> (forall x, In x l -> x <> a -> f x == 0) ->
    sum l f == f a.
  Proof.
    intros D (front & back & ->)%in_split H. apply NoDup_remove_2 in D.
    rewrite <- (sum_permutation _ _ _ (Permutation_middle _ _ _)). simpl.
    rewrite sum_zero; [ring |].
    intros x Hx. apply H; [| congruence]. rewrite in_app_iff in *. simpl. tauto.
  Qed.

  Lemma least_le l f a : In a l -> least l f <= f a.
  Proof.
    destruct l as [| first l]; [easy |]. simpl. induction l as [| b l IH]; simpl.
    - intros [-> | []]. lra.
    - rewrite Q.min_le_iff. intros [| [-> |]]; [auto | left; lra | auto].
  Qed.

  Lemma least_attained l f a : In a l -> exists x, In x l /\ least l f == f x.
  Proof.
    destruct l as [| first l]; [easy |]. intros _. simpl.
    induction l as [| b l (x & Hx & E)]; simpl.
    - exists first. split; [auto | easy].
    - destruct (Q.min_spec (f b) (fold_right Qmin (f first) (map f l))) as [[_ M] | [_ M]];
        [exists b | exists x]; (split; [tauto | lra]).
  Qed.

  Lemma le_least l f a c : In a l -> (forall x, In x l -> c <= f x) -> c <= least l f.
  Proof. intros (x & Hx & ->)%(least_attained l f) H. auto. Qed.

  Lemma le_greatest l f a : In a l -> f a <= greatest l f.
  Proof. intros H%(least_le l (fun x => - f x)). unfold greatest. lra. Qed.

  Lemma greatest_attained l f a : In a l -> exists x, In x l /\ greatest l f == f x.
  Proof.
    intros (x & ? & ?)%(least_attained l (fun x => - f x)). exists x. unfold greatest.
    split; [easy | lra].
  Qed.

  Lemma product_nonneg l f : (forall x, In x l -> 0 <= f x) -> 0 <= product l f.
  Proof. induction l; simpl; intros H; [lra | apply Qmult_le_0_compat; auto]. Qed.

  Lemma product_positive l f : (forall x, In x l -> 0 < f x) -> 0 < product l f.
  Proof. induction l; simpl; intros H; [lra | apply Qmult_lt_0_compat; auto]. Qed.

  Lemma product_le l f g : (forall x, In x l -> 0 <= f x <= g x) -> product l f <= product l g.
  Proof.
    induction l; simpl; intros H; [lra |].
    assert (0 <= product l f) by (apply product_nonneg; intros; apply H; auto).
    assert (product l f <= product l g) by auto. assert (0 <= f a <= g a) by auto. nra.
  Qed.

  Lemma product_ext l f g : (forall x, In x l -> f x == g x) -> product l f == product l g.
  Proof. induction l; simpl; intros H; [easy |]. rewrite IHl, (H a); auto. easy. Qed.

  Lemma product_mul l f g : product l (fun x => f x * g x) == product l f * product l g.
  Proof. induction l; simpl; [| rewrite IHl]; ring. Qed.

  Lemma product_const l c : product l (fun _ => c) == power c (length l).
  Proof. induction l; simpl; [| rewrite IHl]; ring. Qed.

  Lemma product_app l l' f : product (l ++ l') f == product l f * product l' f.
  Proof. induction l; simpl; [| rewrite IHl]; ring. Qed.

  Lemma product_zero l f a : In a l -> f a == 0 -> product l f == 0.
  Proof. intros (front & back & ->)%in_split E. rewrite product_app. simpl. rewrite E. ring. Qed.

  Definition injective_on {Y} l (h : X -> Y) : Prop :=
    forall a b, In a l -> In b l -> h a = h b -> a = b.

  Lemma distinct_images {Y} l (h : X -> Y) : NoDup l -> injective_on l h -> NoDup (map h l).
  Proof.
    unfold injective_on. induction 1 as [| a l New _ IH]; simpl; intros H; constructor; auto.
    intros (b & E & B)%in_map_iff. apply New. rewrite <- (H b a); auto.
  Qed.

  Lemma images_permute l (h : X -> X) : NoDup l -> injective_on l h ->
    (forall x, In x l -> In (h x) l) -> Permutation (map h l) l.
  Proof.
    intros D Inj H. apply NoDup_Permutation_bis;
      [now apply distinct_images | now rewrite map_length |].
    intros y (x & <- & ?)%in_map_iff. auto.
  Qed.
End Lists.

Lemma sum_map {X Y} (h : X -> Y) l f : sum (map h l) f = sum l (fun x => f (h x)).
Proof. induction l; simpl; congruence. Qed.

Lemma sum_swap {X Y} (l : list X) (m : list Y) f :
  sum l (fun x => sum m (f x)) == sum m (fun y => sum l (fun x => f x y)).
Proof. induction l; simpl; [now rewrite sum_zero | now rewrite sum_add, IHl]. Qed.

Lemma sum_pairs {X Y} (l : list X) (m : list Y) f :
  sum (list_prod l m) f == sum l (fun x => sum m (fun y => f (x, y))).
Proof. induction l; simpl; [| rewrite sum_app, sum_map, IHl]; easy. Qed.

Lemma sum_at n a f : (a < n)%nat -> sum (upto n) (fun j => one_if (a =? j) * f j) == f a.
Proof.
  intros H%below. rewrite (sum_only _ _ a (upto_distinct n) H); intros; cases; simpl; ring.
Qed.

Lemma choose {X} (default : X) n (P : nat -> X -> Prop) :
  (forall i, (i < n)%nat -> exists x, P i x) -> exists g, forall i, (i < n)%nat -> P i (g i).
Proof.
  induction n; intros H; [exists (fun _ => default); lia |].
  destruct IHn as [g G]; [auto |]. destruct (H n) as [x Hx]; [auto |].
  exists (fun i => if i =? n then x else g i). intros i Hi. cases; [now subst | apply G; lia].
Qed.

(** * Permutations *)

Lemma permutation_images n f : permutation n f -> Permutation (map f (upto n)) (upto n).
Proof.
  intros [R Inj]. apply images_permute; [apply upto_distinct | |].
  - intros a b ?%below ?%below. auto.
  - intros a ?%below. apply below. auto.
Qed.

Lemma permutation_onto n f j : permutation n f -> (j < n)%nat -> exists i, (i < n)%nat /\ f i = j.
Proof.
  intros P%permutation_images J%below. rewrite <- P in J.
  apply in_map_iff in J as (i & ? & ?%below). eauto.
Qed.

Lemma sum_reindex n f g : permutation n f -> sum (upto n) (fun i => g (f i)) == sum (upto n) g.
Proof. intros P%permutation_images. now rewrite <- sum_map, (sum_permutation _ _ _ P). Qed.

Lemma permutation_compose n f g : permutation n f -> permutation n g ->
  permutation n (fun i => f (g i)).
Proof. intros [] []. split; auto. Qed.

Definition swap (a b i : nat) : nat := if i =? a then b else if i =? b then a else i.

Lemma swap_permutes n a b : (a < n)%nat -> (b < n)%nat -> permutation n (swap a b).
Proof. unfold swap. split; [intros i | intros i k]; cases; lia. Qed.

(** * Sums over the classes of a key *)

Section Classes.
  Context {X K : Type} (eqb : K -> K -> bool) (eqb_spec : forall a b, reflect (a = b) (eqb a b)).
  Context (key : X -> K) (l : list X).

  Definition class_sum (f : X -> Q) (c : K) : Q := sum l (fun y => one_if (eqb (key y) c) * f y).

  Lemma term_le_class f x : (forall y, In y l -> 0 <= f y) -> In x l -> f x <= class_sum f (key x).
  Proof.
    intros H Hx. eapply Qle_trans; [| apply (term_le_sum _ _ x); [| easy]]; cbv beta.
    - destruct (eqb_spec (key x) (key x)); simpl; [lra | easy].
    - intros y Hy. apply Qmult_le_0_compat; [apply one_if_range | auto].
  Qed.

  (* Spreading each class's total of f over its members, in proportion to a, keeps the total. *)
  Lemma spread a f (w : K -> Q) : (forall y, In y l -> 0 < class_sum a (key y) \/ f y == 0) ->
    sum l (fun x => a x * (w (key x) * (class_sum f (key x) / class_sum a (key x))))
    == sum l (fun y => w (key y) * f y).
  Proof.
    intros H. set (part y := w (key y) * f y / class_sum a (key y)).
    transitivity (sum l (fun x => sum l (fun y => part y * (one_if (eqb (key x) (key y)) * a x)))).
    - apply sum_ext. intros x _.
      transitivity (a x * w (key x) / class_sum a (key x) * class_sum f (key x));
        [unfold Qdiv; ring |].
      unfold class_sum at 2. rewrite <- sum_scale. apply sum_ext. intros y _. unfold part, Qdiv.
      destruct (eqb_spec (key y) (key x)) as [E |], (eqb_spec (key x) (key y)); try congruence;
        rewrite ?E; simpl; ring.
    - rewrite sum_swap. apply sum_ext. intros y Hy. rewrite sum_scale. fold (class_sum a (key y)).
      unfold part. destruct (H y Hy) as [| ->]; [field; lra | unfold Qdiv; ring].
  Qed.

  Lemma weigh_classes f (w : K -> Q) : (forall c, 0 <= w c) ->
    (forall x, In x l -> 0 <= class_sum f (key x)) -> 0 <= sum l (fun x => w (key x) * f x).
  Proof.
    intros W H. assert (P : forall x, In x l -> 0 < class_sum (fun _ => 1) (key x)).
    { intros x Hx. apply (Qlt_le_trans _ 1); [easy |]. now apply (term_le_class (fun _ => 1)). }
    rewrite <- (spread (fun _ => 1)) by auto. apply sum_nonneg. intros x Hx. rewrite Qmult_1_l.
    apply Qmult_le_0_compat; [easy |]. apply Qle_shift_div_l; [auto |]. rewrite Qmult_0_l. auto.
  Qed.
End Classes.

(** * Statements that hold for all small enough positive numbers *)

Definition when_small (P : Q -> Prop) : Prop := exists d, 0 < d /\ forall e, 0 < e <= d -> P e.

Lemma small_imp (P R : Q -> Prop) : when_small P -> (forall e, 0 < e -> P e -> R e) -> when_small R.
Proof. intros (d & D & A) H. exists d. split; [easy |]. intros e E. apply H, A; tauto. Qed.

Lemma small_always (P : Q -> Prop) : (forall e, 0 < e -> P e) -> when_small P.
Proof. intros H. exists 1. split; [easy |]. intros e []. auto. Qed.

Lemma small_and (P R : Q -> Prop) :
  when_small P -> when_small R -> when_small (fun e => P e /\ R e).
Proof.
  intros (c & ? & A) (d & ? & B). destruct (Qlt_le_dec c d); [exists c | exists d];
    (split; [easy |]); intros e E; (split; [apply A | apply B]); lra.
Qed.

Lemma small_all {X} (l : list X) (P : X -> Q -> Prop) :
  (forall x, In x l -> when_small (P x)) -> when_small (fun e => forall x, In x l -> P x e).
Proof.
  induction l as [| a l IH]; simpl; intros H; [now apply small_always |].
  eapply small_imp; [apply small_and; [apply (H a) | apply IH]; auto |].
  intros e _ [] x [<- |]; auto.
Qed.

Lemma small_linear a b : 0 < a -> when_small (fun e => 0 < a + e * b).
Proof.
  intros A. destruct (Qlt_le_dec b 0); [| apply small_always; intros; nra].
  destruct (reciprocal (- b)) as [P E]; [lra |]. set (r := 1 / - b) in *.
  exists (a * r * (1 # 2)). split; [nra |]. intros e []. assert (a * (- b * r) == a) by nra. nra.
Qed.

Lemma some_small (P : Q -> Prop) : when_small P -> exists e, 0 < e /\ P e.
Proof. intros (d & D & H). exists d. split; [| apply H]; lra. Qed.
